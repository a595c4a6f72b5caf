// Files into a zip, which is how the API takes a study. Nothing is compressed.

const UTF8_NAMES = 0x800;
const FIRST_OF_JANUARY_1980 = 0x21;
const CRC_OF_BYTE = Uint32Array.from({ length: 256 }, (_, value) => {
  for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
  return value;
});

function crc32(bytes) {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = CRC_OF_BYTE[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

// Each field is its width in bytes, then its value, which is written with the lowest byte first.
const packed = (...fields) =>
  Uint8Array.from(fields.flatMap(([width, value]) => Array.from({ length: width }, (_, n) => value / 256 ** n)));

// `files` is a list of [path, File]. The zip's comment names the study file, if it is known.
export async function zip(files, comment = "") {
  const encoder = new TextEncoder();
  const [entries, directory] = [[], []];
  let [offset, directorySize] = [0, 0];
  for (const [path, file] of files) {
    const name = encoder.encode(path);
    const crc = crc32(new Uint8Array(await file.arrayBuffer()));
    const facts = [[2, 20], [2, UTF8_NAMES], [4, 0], [2, FIRST_OF_JANUARY_1980], [4, crc], [4, file.size], [4, file.size]];
    const header = packed([4, 0x04034b50], ...facts, [2, name.length], [2, 0]);
    const record = packed([4, 0x02014b50], [2, 20], ...facts, [2, name.length], [12, 0], [4, offset]);
    entries.push(header, name, file);
    directory.push(record, name);
    offset += header.length + name.length + file.size;
    directorySize += record.length + name.length;
  }
  const [note, count] = [encoder.encode(comment), [2, files.length]];
  const end = packed([4, 0x06054b50], [4, 0], count, count, [4, directorySize], [4, offset], [2, note.length]);
  return new Blob([...entries, ...directory, end, note]);
}
