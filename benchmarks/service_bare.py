"""The yardstick for sampling: a FastAPI route that does one Redis GET and nothing else."""

import os

from fastapi import FastAPI, Response
from redis.asyncio import Redis

api = FastAPI()
store = Redis.from_url(os.environ["EQUATOR_REDIS_URL"])


@api.post("/bare")
async def bare() -> Response:
    return Response(await store.get("bare"), media_type="application/json")
