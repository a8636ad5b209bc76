"""Users' files in, tables and maps out.

`read` is the one way in, for the service, the command line and Python alike. `export` is the way
out.
"""

from equator.formats import export
from equator.formats.options import Options
from equator.formats.reading import File, Imported, read
from equator.formats.tables.frames import Matrix

__all__ = ["File", "Imported", "Matrix", "Options", "export", "read"]
