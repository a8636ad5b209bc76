"""What an operator can set. Each field is the variable EQUATOR_<FIELD>."""

import os
import re
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ByteSize,
    ConfigDict,
    Field,
    ValidationError,
)

# A proxy may or may not strip the prefix, so a path must show whether it still has it.
_OUR_PATHS = "v1", "assets", "examples", "docs", "openapi.json", "healthz", "readyz", "metrics"


class SetupError(Exception):
    """The service cannot start as it is set up. The message says what to change."""


def _split(value: Any) -> Any:
    if isinstance(value, str):
        return tuple(word for part in value.split(",") if (word := part.strip()))
    return value


def _prefix(text: str) -> str:
    if not (path := text.strip().strip("/")):
        return ""
    if not re.fullmatch(r"[\w~-][\w.~-]*(/[\w~-][\w.~-]*)*", path, re.ASCII):
        raise ValueError("should be a path like /equator, of letters, digits and - _ . ~")
    if path in _OUR_PATHS or path.startswith(("v1/jobs", "v1/imports", "assets/")):
        raise ValueError(f"/{path} is one of the service's own paths; choose another")
    return f"/{path}"


def _origin(text: str) -> str:
    """As a browser sends it."""
    origin = text.lower().removesuffix("/")
    if not re.fullmatch(r"[a-z][a-z0-9+.-]*://([a-z0-9_.-]+|\[[0-9a-f:]+\])(:[0-9]+)?", origin):
        raise ValueError("each should be like https://maps.example.org, with no path and no *")
    return origin.removesuffix(":443" if origin.startswith("https:") else ":80")


Words = Annotated[tuple[str, ...], BeforeValidator(_split)]
Count = Annotated[int, Field(gt=0)]
Seconds = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Size = Annotated[ByteSize, Field(gt=0)]


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, hide_input_in_errors=True)

    redis_url: str = Field("", repr=False)
    api_keys: Words = Field((), repr=False)
    allow_no_key: bool = False
    allowed_hosts: Words = ()
    root_path: Annotated[str, AfterValidator(_prefix)] = ""
    cors_origins: Annotated[
        tuple[Annotated[str, AfterValidator(_origin)], ...], BeforeValidator(_split)
    ] = ()
    log_level: Annotated[
        Literal["debug", "info", "warning", "error"], BeforeValidator(str.lower)
    ] = "info"
    retention_seconds: Seconds | None = None

    max_body_bytes: Size = ByteSize(256 << 20)
    max_nesting: Count = 32
    max_edges: Count = 2_000_000
    max_rows: Count = 5_000_000
    max_targets: Count = 10_000
    max_junctions: Count = 1_000_000
    max_area_vertices: Count = 500_000
    max_curve_points: Count = 100
    max_threads: Count | None = None
    max_resources: Count = 1_000_000
    max_time_limit: Seconds = 3600
    max_overrun_seconds: Seconds = 120
    max_iterations: Count = 1_000_000
    max_gradient_samples: Count = 100_000
    max_components: Count = 10_000
    max_samples: Count = 100_000
    max_sample_entries: Count = 10_000_000
    max_roster_days: Count = 1000
    max_roster_entries: Count = 10_000
    max_roster_posts: Count = 1_000_000
    max_waiting_jobs: Count = 1000
    max_streams: Count = 100
    max_waits: Count = 1000
    max_large_requests: Count = 64
    max_silence_seconds: Seconds = 30
    max_request_seconds: Seconds = 300
    max_memory_bytes: Size = ByteSize(4 << 30)
    max_store_bytes: Size | None = None
    min_free_disk_bytes: Size = ByteSize(256 << 20)

    @classmethod
    def from_environment(cls, **flags: object) -> "Settings":
        given = {name: os.environ.get(variable(name), "") for name in cls.model_fields}
        try:
            return cls.model_validate({k: v for k, v in given.items() if v.strip()} | flags)
        except ValidationError as error:
            faults = (f"{variable(str(e['loc'][0]))}: {e['msg']}" for e in error.errors())
            raise SetupError("; ".join(faults).replace("Value error, ", "")) from None

    def limit(self, name: str) -> str:
        """A limit as messages quote it, with the variable that raises it."""
        return f"the limit of {getattr(self, name):,.15g} ({variable(name)})"


def variable(name: str) -> str:
    return f"EQUATOR_{name.upper()}"
