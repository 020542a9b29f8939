// The files that a user has chosen: one by one, as a folder, or in zip archives.

import { unzipSync } from "fflate";

const MOST_UNPACKED_BYTES = 2 ** 30;
const MOST_UNPACKED_FILES = 10_000;
/** Files that only describe another of the same stem. */
const SIDECAR = /\.(shx|dbf|prj|cpg|qix|sb[nx]|[a-z]{2}w|wld|hdr|msk|aux\.xml|ovr|rrd)$/i;
/** What an operating system leaves in folders. */
const LITTER = /(^|\/)(__MACOSX\/|\.[^/]*$)|\/$/;

/** Within its folder or archive. */
export function pathOf(file: File): string {
  return (file.webkitRelativePath || file.name).normalize();
}

export function nameOf(file: File | string): string {
  return (typeof file === "string" ? file.normalize() : pathOf(file)).replace(/.*[\\/]/, "");
}

/** With its last slash. */
export function folderOf(file: File): string {
  return pathOf(file).replace(/[^/]*$/, "");
}

export function stemOf(file: File | string): string {
  return nameOf(file).replace(/\.[^.]*$/, "");
}

function isSidecar(file: File): boolean {
  return SIDECAR.test(file.name);
}

/** Those that lie beside a file and describe it. */
export function sidecarsOf(main: File, files: File[]): File[] {
  const start = `${folderOf(main)}${stemOf(main)}.`.toLowerCase();
  return files.filter(
    (file) => file !== main && isSidecar(file) && pathOf(file).toLowerCase().startsWith(start),
  );
}

/** Each file that can stand alone, followed by those that go with it. Strays go with the first. */
export function assetsAmong(files: File[]): File[][] {
  const stem = (file: File): string => stemOf(file).toLowerCase();
  const groups: File[][] = [];
  for (const file of files.filter((each) => !isSidecar(each)))
    if (!groups.some(([main]) => stem(main) === stem(file)))
      groups.push([file, ...sidecarsOf(file, files)]);
  const [first = [], ...rest] = groups;
  return [[...first, ...files.filter((file) => !groups.flat().includes(file))], ...rest];
}

/** With each archive replaced by its files. */
export async function unpacked(files: File[]): Promise<File[]> {
  const all: File[] = [];
  for (const file of files) all.push(...(/\.zip$/i.test(file.name) ? await unzip(file) : [file]));
  return all.filter((file) => !LITTER.test(pathOf(file)));
}

async function unzip(archive: File): Promise<File[]> {
  const total = { bytes: 0, files: 0 };
  const filter = ({ originalSize }: { originalSize: number }): boolean => {
    total.bytes += originalSize;
    if (total.bytes <= MOST_UNPACKED_BYTES && ++total.files <= MOST_UNPACKED_FILES) return true;
    throw new Error("it holds more than 1 GB or 10,000 files");
  };
  try {
    const entries = unzipSync(new Uint8Array(await archive.arrayBuffer()), { filter });
    return Object.entries(entries).map(
      ([path, bytes]) => new File([bytes.slice()], `${archive.name}/${path.replaceAll("\\", "/")}`),
    );
  } catch (error) {
    throw new Error(`${archive.name} cannot be unpacked: ${(error as Error).message}`, {
      cause: error,
    });
  }
}
