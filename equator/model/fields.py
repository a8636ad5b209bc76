"""The building blocks of a game's JSON: ids, numbers and rows."""

from functools import partial
from numbers import Integral
from typing import Annotated, Any, TypeVar, cast

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    GetPydanticSchema,
    StrictBool,
    StrictStr,
    TypeAdapter,
    WithJsonSchema,
)
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema, core_schema

# Large enough for any sum of money, small enough that sums and products stay finite.
LARGEST = 1e30


def _id_schema(_: Any, __: GetCoreSchemaHandler) -> CoreSchema:
    integers = [core_schema.int_schema(strict=True), core_schema.is_instance_schema(Integral)]
    return core_schema.union_schema(
        [
            core_schema.str_schema(strict=True, max_length=10_000),
            core_schema.no_info_after_validator_function(str, integers[0]),
            core_schema.no_info_after_validator_function(_numpy_id, integers[1]),
        ],
        mode="left_to_right",
        custom_error_type="id_type",
        custom_error_message="an id is an integer, or a string of at most 10,000 characters",
        serialization=core_schema.simple_ser_schema("str"),
    )


def _numpy_id(value: Integral) -> str:
    if isinstance(value, bool):
        raise ValueError("not an id")
    return str(value)


def _whole(value: Any) -> Any:
    if isinstance(value, bool | str):
        raise ValueError("should be a whole number")
    return value


Id = Annotated[
    str,
    GetPydanticSchema(_id_schema),
    WithJsonSchema({"anyOf": [{"type": "string", "maxLength": 10_000}, {"type": "integer"}]}),
]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-LARGEST, le=LARGEST)]
Amount = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=LARGEST)]
Probability = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1)]
Count = Annotated[int, Field(ge=0, le=10**9), BeforeValidator(_whole)]
PositiveCount = Annotated[int, Field(ge=1, le=10**9), BeforeValidator(_whole)]
Seed = Annotated[int, Field(ge=0), BeforeValidator(_whole)]
Text = StrictStr
Flag = StrictBool


class Spec(BaseModel):
    """A part of a job, as the user wrote it."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


def _array_or_object(row: Any, *_: Any) -> JsonSchemaValue:
    """Describe a named tuple in both of the forms that it is read from."""
    fields = dict(zip(row._fields, TypeAdapter(row).json_schema()["prefixItems"], strict=True))
    required = [name for name in row._fields if name not in row._field_defaults]
    array = {"type": "array", "prefixItems": list(fields.values())}
    mapping = {"type": "object", "properties": {wire_name(n): s for n, s in fields.items()}}
    return {
        "title": row.__name__,
        "anyOf": [
            {**array, "minItems": len(required), "maxItems": len(fields)},
            {**mapping, "required": list(map(wire_name, required)), "additionalProperties": False},
        ],
    }


def _row_schema(row: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
    schema: Any = handler(row)
    described = {"pydantic_js_annotation_functions": [partial(_array_or_object, row)]}
    return cast(CoreSchema, schema | {"metadata": described})


def wire_name(field: str) -> str:
    """`from` is a keyword in Python, so its field is `from_`."""
    return field.rstrip("_")


T = TypeVar("T")

# Rows are named tuples: a million of them take a fifth of the time and memory of models. A list
# reports its first bad row only, since a wrong column would otherwise be a million errors.
Row = Annotated[T, GetPydanticSchema(_row_schema)]
Rows = Annotated[list[Row[T]], Field(fail_fast=True)]
