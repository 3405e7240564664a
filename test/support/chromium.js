import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
  process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
);

/** Undefined if there is no Chromium. */
export const executablePath = [process.env.CHROMIUM, ...onPath].find((path) => path && existsSync(path));

export async function launchChromium() {
  const { chromium } = await import('playwright-core');
  const args = ['--disable-background-networking', '--disable-component-update', '--disable-gpu'];
  return chromium.launch({ executablePath, args });
}
