"""A solved job in a planner's words, or as a workbook."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from equator_app.api import answers, openapi
from equator_app.api.background.offload import MEDIUM
from equator_app.api.responses import chosen_format, output_response
from equator_app.api.solved import ENTRY, solved_job
from equator_app.report import ROWS, workbook

router = APIRouter(prefix="/v1/jobs", tags=["strategies"])

_MEDIA_TYPES = {"json": "application/json", "xlsx": workbook.MEDIA_TYPE}


@router.get(
    "/{id}/report",
    response_model=dict[str, Any],
    responses={**openapi.files(_MEDIA_TYPES), **openapi.problems(404, 409, 413)},
    openapi_extra={"parameters": [openapi.format_parameter(_MEDIA_TYPES)]},
)
async def get_report(
    request: Request,
    id: str,
    rows: Annotated[int, Query(ge=0, description="The most rows of a table, in JSON.")] = ROWS,
) -> Response:
    """The sentences and tables that the page and the command line show, already rounded."""
    form, job = chosen_format(request, _MEDIA_TYPES), await solved_job(request, id)
    result = await job.service.jobs.field(id, "result")
    # A workbook takes as long as a large body, however small it is.
    weight = len(result) + len(job.loaded.strategy.items) * ENTRY + (form == "xlsx") * MEDIUM / 2
    _, output = await job.run(weight, answers.report, result, form, rows, with_body=True)
    saved = {"Content-Disposition": 'attachment; filename="plan.xlsx"'} if form == "xlsx" else {}
    return output_response(output, _MEDIA_TYPES[form], saved)
