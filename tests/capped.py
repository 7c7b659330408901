"""Runs code under a cap on memory and processor time, to show that a refusal is cheap."""

import json
import os
import subprocess
import sys

import pytest

MEGABYTES, SECONDS = 1500, 60
"""The data of Python and its libraries counts too. A run that passes takes a small part of each."""

_RUNNER = f"""
import json, resource, sys
resource.setrlimit(resource.RLIMIT_DATA, ({MEGABYTES} << 20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, ({SECONDS},) * 2)
from geometry.base.errors import LinkwrightError
errors = []
for code in json.load(sys.stdin):
    try:
        exec(code, {{}})
        errors.append(None)
    except LinkwrightError as error:
        errors.append(str(error))
print(json.dumps(errors))
"""


def capped_errors(snippets):
    """Each snippet's refusal, or None. Any other failure, or reaching a cap, fails the test."""
    pytest.importorskip("resource")
    result = subprocess.run(
        [sys.executable, "-c", _RUNNER],
        input=json.dumps(list(snippets)),
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout.splitlines()[-1])
