import os

# The QDK reports its use to its maker unless this is set before it is imported.
os.environ["QDK_PYTHON_TELEMETRY"] = "none"
