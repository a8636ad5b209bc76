import re
import subprocess
import sys
from pathlib import Path

from equator_worker.settings import Settings, variable
from tests.harness import Service
from tests.service_games import tiny

DOCS = Path(__file__).parents[3] / "docs"
CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
    "unsupported_method",
    "ignored_auth",
]
CONFIGURATION = """
[parameters]
"query.wait" = 0

[[operations]]
include-path-regex = "/(samples|marginals|strategy|game|body|events|stop|roster|redraw|report)$"
parameters = {{ "path.id" = "{id}" }}
"""


def test_every_example_in_the_document_runs(service):
    operation = service.http.get("/openapi.json").json()["paths"]["/v1/jobs"]["post"]
    examples = operation["requestBody"]["content"]["application/json"]["examples"]
    assert set(examples) == {"network", "budget", "coverage", "impact"}
    for kind, example in examples.items():
        job = service.solve(example["value"])
        assert (job["kind"], job["result"]["warnings"]) == (kind, [])
        assert service.http.post(f"/v1/jobs/{job['id']}/samples").json()["samples"][0]


def test_schemathesis_finds_no_fault_and_no_answer_outside_the_schema(tmp_path):
    with Service(tmp_path, api_keys="fuzz", max_time_limit=0.5, max_samples=1000) as service:
        solved = service.solve(tiny())
        (tmp_path / "schemathesis.toml").write_text(CONFIGURATION.format(id=solved["id"]))
        options = f"--seed 1 --max-examples 10 --checks {','.join(CHECKS)}"
        options += " --phases examples,coverage,fuzzing --suppress-health-check all --no-color"
        program = Path(sys.executable).with_name("schemathesis")
        command = [program, "run", f"{service.url}/openapi.json", *options.split()]
        ran = subprocess.run(
            [*command, "--header", "Authorization: Bearer fuzz"],
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert ran.returncode == 0, ran.stdout
        assert service.events("job_accepted")[4:]
        assert '"level":"error"' not in service.output


def test_the_manual_lists_every_route_and_setting(service):
    api = (DOCS / "api.md").read_text()
    for path, operations in service.http.get("/openapi.json").json()["paths"].items():
        for method in operations:
            assert f"`{method.upper()} {path}`" in api
    listed = set(re.findall(r"EQUATOR_\w+", (DOCS / "operations.md").read_text()))
    assert listed >= set(map(variable, Settings.model_fields))
