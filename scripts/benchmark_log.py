"""`matcher assess` on a long log, against pandas merely reading it. Run it alone, or through benchmark.py.

python scripts/benchmark_log.py [ROWS]
"""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

PATROL_VESSEL_ROWS = 13_000_000
STEP_SECONDS = 3
DAY_ROWS = 86_400 // STEP_SECONDS
MOST_TIME_RATIO, MOST_MEGABYTES, MOST_GROWTH = 2.0, 1000.0, 11.0


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class LogBenchmark:
    rows: int
    pandas: Run
    assess: Run
    tenth: Run  # assess, on a tenth of the rows

    def checks(self) -> list[tuple[str, float, float]]:
        """Each as what is measured, its value, and the most that it may be."""
        return [
            (
                f"assess / pandas.read_csv, {self.rows:,} rows",
                self.assess.seconds / self.pandas.seconds,
                MOST_TIME_RATIO,
            ),
            ("assess, peak memory in MB", self.assess.megabytes, MOST_MEGABYTES),
            ("assess, time for ten times the rows", self.assess.seconds / self.tenth.seconds, MOST_GROWTH),
        ]


def write_log(path: Path, rows: int) -> None:
    """A made day of noisy running at many speeds, with mooring and two modes, repeated under new dates."""
    random = np.random.default_rng(0)
    ordered = np.repeat(random.choice([0, 0, 4, 6, 8, 10, 12, 14, 16, 18], DAY_ROWS // 400), 400)
    knots = np.convolve(ordered, np.ones(30) / 30, "same")
    power = 0.9 * ordered**3 * random.normal(1, 0.03, DAY_ROWS)
    speed, depth = np.abs(knots + random.normal(0, 0.1, DAY_ROWS)), random.uniform(20, 60, DAY_ROWS)
    seconds = range(0, 86_400, STEP_SECONDS)
    day = [
        f"DATE {second // 3600:02}:{second // 60 % 60:02}:{second % 60:02},{v:.2f},{p:.1f},{p / 4 + 20:.1f},{h:.1f},"
        f"{'electric' if v < 9 else 'diesel'}\n"
        for second, v, p, h in zip(seconds, speed, power, depth, strict=True)
    ]
    whole_day = "".join(day)
    with path.open("w", encoding="ascii") as file:
        file.write("time,speed (kn),power (kW),fuel (l/h),depth (m),mode\n")
        for number, first in enumerate(range(0, rows, DAY_ROWS)):
            text = whole_day if first + DAY_ROWS <= rows else "".join(day[: rows - first])
            file.write(text.replace("DATE", str(np.datetime64("2020-01-01") + number)))


def run_python(*arguments: str) -> Run:
    """A whole process, start-up included."""
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, arguments)
    return Run(time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


def measure_log(rows: int = PATROL_VESSEL_ROWS) -> LogBenchmark:
    with tempfile.TemporaryDirectory() as folder:
        whole, tenth = Path(folder, "whole.csv"), Path(folder, "tenth.csv")
        write_log(whole, rows)
        write_log(tenth, rows // 10)
        return LogBenchmark(
            rows=rows,
            pandas=run_python("-c", "import sys, pandas; pandas.read_csv(sys.argv[1])", str(whole)),
            assess=run_python("-m", "matcher", "assess", str(whole)),
            tenth=run_python("-m", "matcher", "assess", str(tenth)),
        )


def main() -> int:
    result = measure_log(int(float(sys.argv[1])) if len(sys.argv) > 1 else PATROL_VESSEL_ROWS)
    for name, run in (("pandas.read_csv", result.pandas), ("assess", result.assess), ("assess, a tenth", result.tenth)):
        print(f"{name:<18}{run.seconds:6.1f} s {run.megabytes:6.0f} MB")
    for name, value, most in result.checks():
        print(f"{name}: {value:.3g} (at most {most:g})")
    return int(any(value > most for _, value, most in result.checks()))


if __name__ == "__main__":
    sys.exit(main())
