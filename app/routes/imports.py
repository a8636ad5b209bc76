"""Turn a user's files into the part of a game that they hold."""

from fastapi import APIRouter

router = APIRouter()
