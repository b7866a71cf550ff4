import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { ROOT, scratchFolder } from './scratch';

/** One of the packed files that `test/formats/` keeps of a released format. */
export const fileOfFormat = (format: number, file: string) =>
  gunzipSync(readFileSync(join(ROOT, `test/formats/${format}`, file)));

/** A copy of the folder that a release of this format wrote. */
export function folderOfFormat(format: number, folder = scratchFolder()) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'data.mdb'), fileOfFormat(format, 'data.mdb.gz'));
  return folder;
}
