// Writes exponential draws for drawcheck, as raw doubles, which is quicker than printing them.
//
//     drawcheck check --command "node sampler.js {seed} {n}" --dtype float64 --law "expon()"

const { createCipheriv, createHash } = require("node:crypto");
const { Readable } = require("node:stream");

const BLOCK = 8192;

// Math.random takes no seed, so a failure could not be replayed. A cipher's key stream can.
function* blocks(seed, count) {
  const key = createHash("sha256").update(seed).digest();
  const cipher = createCipheriv("aes-256-ctr", key, Buffer.alloc(16));
  for (let left = count; left > 0; left -= BLOCK) {
    const draws = new Float64Array(Math.min(left, BLOCK));
    const bits = cipher.update(Buffer.alloc(draws.byteLength));
    for (let i = 0; i < draws.length; i++) {
      const high = bits.readUInt32LE(8 * i) >>> 11;
      const uniform = (high * 2 ** 32 + bits.readUInt32LE(8 * i + 4)) / 2 ** 53;
      draws[i] = -Math.log1p(-uniform);
    }
    yield Buffer.from(draws.buffer);
  }
}

const [seed, count] = process.argv.slice(2);
if (!(Number(count) > 0)) {
  console.error("usage: node sampler.js SEED COUNT");
  process.exit(2);
}
Readable.from(blocks(seed, Number(count))).pipe(process.stdout);
