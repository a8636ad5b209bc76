"""What the helpers' fork server loads once, so that each helper starts ready."""

import gc

import app.api  # noqa: F401
from equator.strategy import warm_up
from worker import logs

logs.configure("error")
warm_up()
# A helper lives for one task. Collecting as it builds millions of rows would double its time.
gc.disable()
