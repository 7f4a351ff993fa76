"""Run the benchmark Scaling on each server in turn.

    scaling.py test-classes 'java -jar core.jar' redis-server
"""
import subprocess
import sys
from contextlib import ExitStack

from side_by_side import Server


def main() -> None:
    for command in sys.argv[2:]:
        print(command.split()[0], flush=True)
        with ExitStack() as stack:
            port = str(Server(command, stack).port)
            subprocess.run(["java", "-cp", sys.argv[1], "io.github.embeddedredis.bench.Scaling", port], check=True)


if __name__ == "__main__":
    main()
