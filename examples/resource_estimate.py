"""Physical qubits and run time of a half-precision exp, by the QDK's resource estimator. Needs the extra `qdk`."""

import os
import tempfile
from pathlib import Path

import lhrs

# The QDK reports its use to its maker unless this is set before it is imported.
os.environ["QDK_PYTHON_TELEMETRY"] = "none"

from qdk import qre, qsharp
from qdk.qre.application import QSharpApplication
from qdk.qre.models import GateBased, RoundBasedFactory, SurfaceCode

result = lhrs.synthesize(Path(__file__).with_name("fp_exp16.v"), strategy="table", uncompute="measure")
print(f"logical: {result.costs.qubits:,} qubits, {result.costs.t_count:,} T gates")

with tempfile.TemporaryDirectory() as folder:
    result.write(Path(folder, "fp_exp16.qs"))
    qsharp.eval(Path(folder, "fp_exp16.qs").read_text())

program = QSharpApplication("{ use (a, y) = (Qubit[16], Qubit[16]); fp_exp16(a, y); }")
machine = GateBased(error_rate=1e-4, gate_time=50, measurement_time=100)  # Times are in nanoseconds.
error_correction = SurfaceCode.q() * RoundBasedFactory.q(use_cache=False)
estimates = qre.estimate(program, machine, error_correction, max_error=0.01)
estimate = min(estimates, key=lambda each: each.qubits)
print(f"physical: {estimate.qubits:,} qubits, {estimate.runtime / 1e6:,.1f} ms")
