// Uses the server through ioredis: node client.mjs PORT [FOLDER OF CERTIFICATES]
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import Redis from "ioredis";

const [port, folder] = process.argv.slice(2);
const client = new Redis({
	host: "127.0.0.1",
	port: Number(port),
	username: "app",
	password: "secret",
	retryStrategy: null,
	commandTimeout: 30_000,
	tls: folder && {
		ca: readFileSync(`${folder}/ca.crt`),
		cert: readFileSync(`${folder}/client.crt`),
		key: readFileSync(`${folder}/client.key`),
	},
});
const key = `app:node:${port}:`;

const large = randomBytes(2_000_000);
await client.set(`${key}large`, large);
assert.ok(large.equals(await client.getBuffer(`${key}large`)));
await client.hset(`${key}hash`, { a: "é" });
assert.deepEqual({ ...(await client.hgetall(`${key}hash`)) }, { a: "é" });

const counts = Array.from({ length: 1000 }, (_, i) => [null, i + 1]);
const transaction = client.multi(counts.map(() => ["incr", `${key}n`]));
assert.deepEqual(await transaction.exec(), counts);
const scan = client.scanStream({ match: `${key}*`, count: 1000 });
assert.equal(new Set((await scan.toArray()).flat()).size, 3);

client.defineCommand("twice", { numberOfKeys: 0, lua: "return ARGV[1] * 2" });
assert.equal(await client.twice(21), 42);

const subscriber = client.duplicate();
await subscriber.subscribe(key);
const message = once(subscriber, "message");
assert.equal(await client.publish(key, "news"), 1);
assert.deepEqual(await message, [key, "news"]);

await assert.rejects(client.get("other"), /NOPERM/);
await Promise.all([client.quit(), subscriber.quit()]);
