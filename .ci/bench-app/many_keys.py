"""Fill our jar and Redis with a million keys and with ten million, and print the memory and time that a key takes.

    many_keys.py 'java -jar core.jar' redis-server

Keys have 14 bytes and values 32. Our memory is the heap after a full collection, and Redis's is its used_memory.
"""
import re
import statistics
import subprocess
import sys
import time
from contextlib import ExitStack

from side_by_side import KEY, Server

BATCH = 100_000


def output(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def figure(pattern: str, text: str) -> int:
    found = re.search(pattern, text)
    if not found:
        sys.exit(f"no {pattern} in: {text}")
    return int(found[1])


def memory(server: Server) -> int:
    info = output("redis-cli", "-p", str(server.port), "info")
    if "java_version" not in info:
        return figure(r"used_memory:(\d+)", info)
    # The histogram collects first, and counts only what is alive.
    return figure(r"Total +\d+ +(\d+)", output("jcmd", str(server.process.pid), "GC.class_histogram"))


def fill(server: Server, start: int, end: int) -> float:
    """Returns the server's processor microseconds for a key, its collector's included."""
    before = server.processor_seconds()
    for first in range(start, end, BATCH):
        requests = b"".join(
            b"*3\r\n$3\r\nSET\r\n$14\r\nk:%012d\r\n$32\r\n%032d\r\n" % (i, i) for i in range(first, first + BATCH)
        )
        subprocess.run(["redis-cli", "-p", str(server.port), "--pipe"], input=requests, capture_output=True, check=True)
    return (server.processor_seconds() - before) * 1e6 / (end - start)


def read(server: Server, keys: int) -> float:
    """Returns the microseconds for a pipelined GET of a random key."""
    line = output(
        "redis-benchmark", "-p", str(server.port), "-P", "64", "-n", "2000000", "-r", str(keys), "--csv", "GET", KEY
    )
    return 1e6 / float(line.strip().splitlines()[-1].split('","')[1])


def main() -> None:
    print(f"{'':14}{'keys':>10}{'bytes a key':>13}{'add cpu us':>12}{'GET us':>8}")
    for command in sys.argv[1:]:
        with ExitStack() as stack:
            server = Server(command, stack)
            # A first fill lets the JIT compiler do its work.
            fill(server, 0, 1_000_000)
            output("redis-cli", "-p", str(server.port), "flushall")
            empty = memory(server)
            for start, keys in ((0, 1_000_000), (1_000_000, 10_000_000)):
                adding = fill(server, start, keys)
                reading = statistics.median(read(server, keys) for _ in range(3))
                # Cron finishes the table's resizing, and takes the clients' buffers.
                time.sleep(5)
                size = (memory(server) - empty) / keys
                print(
                    f"{command.split()[0].rsplit('/')[-1]:14}{keys:10}{size:13.1f}{adding:12.2f}{reading:8.2f}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
