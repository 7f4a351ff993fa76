"""Uses the server through redis-py: client.py PORT [FOLDER OF CERTIFICATES]"""

import sys

import redis


def expect(got: object, wanted: object) -> None:
    if got != wanted:
        raise AssertionError(f"wanted {wanted!r:.200}, got {got!r:.200}")


def connect(port: int, folder: str) -> "redis.Redis[bytes]":
    return redis.Redis(
        host="127.0.0.1",
        port=port,
        username="app",
        password="secret",
        socket_timeout=30,
        ssl=bool(folder),
        ssl_check_hostname=True,
        ssl_ca_certs=f"{folder}/ca.crt",
        ssl_certfile=f"{folder}/client.crt",
        ssl_keyfile=f"{folder}/client.key",
    )


def main(port: str, folder: str = "") -> None:
    client = connect(int(port), folder)
    key = f"app:python:{port}:"

    large = bytes(range(256)) * 8192
    client.set(key + "large", large)
    expect(client.get(key + "large"), large)
    client.zadd(key + "scores", {"a": 1.5})
    expect(client.zrange(key + "scores", 0, -1, withscores=True), [(b"a", 1.5)])

    transaction = client.pipeline()
    for _ in range(1000):
        transaction.incr(key + "n")
    expect(transaction.execute(), list(range(1, 1001)))
    expect(len(set(client.scan_iter(key + "*", count=1000))), 3)

    # The lock is released by a script.
    with client.lock(key + "lock", timeout=60):
        expect(client.lock(key + "lock").acquire(blocking=False), False)
    expect(client.exists(key + "lock"), 0)

    subscription = client.pubsub()
    subscription.subscribe(key)
    subscription.get_message(timeout=30)
    expect(client.publish(key, "news"), 1)
    expect((subscription.get_message(timeout=30) or {}).get("data"), b"news")

    try:
        client.get("other")
    except redis.exceptions.NoPermissionError:
        return
    raise AssertionError("a key outside the user's patterns was read")


if __name__ == "__main__":
    main(*sys.argv[1:])
