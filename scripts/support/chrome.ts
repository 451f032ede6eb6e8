// Finds and starts Chrome, on a hardware adapter if it has one.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { launch, type Browser } from 'puppeteer-core';

const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
];

const HARDWARE = [
  '--enable-unsafe-webgpu',
  '--enable-gpu',
  ...(process.platform === 'linux'
    ? ['--enable-features=Vulkan', '--use-angle=vulkan', '--disable-vulkan-surface']
    : []),
];

/** Without all of these, a page that draws on SwiftShader loses its device. */
const SOFTWARE = [
  '--enable-unsafe-webgpu',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
  '--use-webgpu-adapter=swiftshader',
];

function usualPlaces(): string[] {
  const { PATH = '', HOME = '', PROGRAMFILES, LOCALAPPDATA, 'PROGRAMFILES(X86)': PROGRAMFILES_X86 } = process.env;
  if (process.platform === 'darwin') {
    const apps = ['Google Chrome', 'Chromium', 'Microsoft Edge'];
    return apps.flatMap((app) =>
      ['/', HOME].map((base) => join(base, `Applications/${app}.app/Contents/MacOS/${app}`)),
    );
  }
  if (process.platform === 'win32') {
    const apps = [
      'Google/Chrome/Application/chrome.exe',
      'Chromium/Application/chrome.exe',
      'Microsoft/Edge/Application/msedge.exe',
    ];
    return apps.flatMap((app) =>
      [PROGRAMFILES, PROGRAMFILES_X86, LOCALAPPDATA].flatMap((base) => (base ? join(base, app) : [])),
    );
  }
  const names = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser'];
  return names.flatMap((name) => [...PATH.split(delimiter), '/opt/google/chrome'].map((base) => join(base, name)));
}

export async function findChrome(): Promise<{ executablePath: string; headless: true | 'shell' }> {
  const { CHROME_PATH } = process.env;
  if (CHROME_PATH && !existsSync(CHROME_PATH))
    throw new Error(`CHROME_PATH is ${CHROME_PATH}, which does not exist. Fix it or unset it.`);
  const installed = CHROME_PATH || usualPlaces().find(existsSync);
  if (installed) return { executablePath: installed, headless: true };
  if (process.platform !== 'linux' || process.arch !== 'x64')
    throw new Error('Chrome was not found. Install it, or set CHROME_PATH.');

  // The packaged Chromium needs NSS, which a bare system lacks. Told that it is on Lambda, it unpacks its own.
  process.env.AWS_EXECUTION_ENV ??= 'AWS_Lambda_nodejs20.x';
  const { default: chromium } = await import('@sparticuz/chromium');
  return { executablePath: await chromium.executablePath(), headless: 'shell' };
}

export async function launchWith(flags: string[]): Promise<Browser> {
  const sandbox = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  return launch({ ...(await findChrome()), args: [...QUIET, ...sandbox, ...flags], protocolTimeout: 0 });
}

const PROBE_MS = 20_000;

/** Chrome spins for ever when it is told to use a GPU that Linux does not have, so the device files come first. */
const mayHaveGpu = (): boolean =>
  process.platform !== 'linux' || ['/dev/dri', '/dev/nvidiactl', '/dev/dxg'].some(existsSync);

async function hasHardware(browser: Browser, url: string): Promise<boolean> {
  const page = await browser.newPage();
  await page.goto(url);
  const found = await page.evaluate(`navigator.gpu?.requestAdapter().then((a) => !!a && !a.info.isFallbackAdapter)`);
  await page.close();
  return Boolean(found);
}

/** `url` is any page on loopback, to ask for an adapter from. */
export async function launchChrome(url: string): Promise<Browser> {
  const browser = mayHaveGpu() && (await launchWith(HARDWARE).catch(() => undefined));
  if (browser) {
    const probe = hasHardware(browser, url).catch(() => false);
    if (await Promise.race([probe, setTimeout(PROBE_MS, false, { ref: false })])) return browser;
    // It may be too stuck to close.
    browser.process()?.kill('SIGKILL');
  }
  return launchWith(SOFTWARE);
}
