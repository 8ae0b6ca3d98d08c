"""`benchmarks/gpu.py` is the one place where every stage of every family trains in mixed precision."""

import json
import os
import subprocess
import sys
from pathlib import Path

SCRIPT = Path(__file__).parents[2] / "benchmarks/gpu.py"


def test_the_gpu_check_passes_on_a_cpu_with_no_model_downloaded(tmp_path):
    command = [sys.executable, SCRIPT, "--device", "cpu", "--small"]
    offline = os.environ | {"HF_HOME": str(tmp_path), "HF_HUB_CACHE": str(tmp_path), "HF_HUB_OFFLINE": "1"}
    done = subprocess.run(command, env=offline, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    checks = {line.get("check"): line for line in map(json.loads, done.stdout.splitlines())}
    assert {"decoder", "distil", "envelopes"} <= checks["training compact"].keys()
