import { platform } from '#platform';

/** The bytes of something that the build made. */
export function readAsset(...parts: string[]): Uint8Array<ArrayBuffer> {
  const path = platform.assetPath(...parts);
  return platform.files.read(path, path, Number.MAX_SAFE_INTEGER) as Uint8Array<ArrayBuffer>;
}
