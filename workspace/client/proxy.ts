import { BlockList, isIP } from 'node:net';
import { WorkspaceError } from './errors';

/** Which proxy a call goes through, by the rules that the provider has from Go. */

const bare = (host: string): string => host.replace(/^\[(.*)\]$/, '$1');

/** @param range an address, or a network such as `10.0.0.0/8` */
function isIn(host: string, range: string): boolean {
  const [network = '', bits] = range.split('/');
  const version = isIP(host);
  const most = version === 4 ? 32 : 128;
  if (version === 0 || isIP(network) !== version || !/^\d+$/.test(bits ?? '0') || Number(bits) > most) return false;
  const list = new BlockList();
  list.addSubnet(network, Number(bits ?? most), `ipv${version as 4 | 6}`);
  return list.check(host, `ipv${version as 4 | 6}`);
}

/** Whether an entry of `NO_PROXY` covers a host. A name covers those below it, and with a leading dot only those. */
function covers(entry: string, host: string, port: string): boolean {
  if (entry === '*') return true;
  const [, name = entry, onlyPort = port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (name === '' || onlyPort !== port) return false;
  if (isIP(host)) return isIn(host, bare(name));
  return host === name || host.endsWith(`.${name.replace(/^\*?\./, '')}`);
}

export function proxyFor(url: URL, env: NodeJS.ProcessEnv): URL | undefined {
  const proxy = env.HTTPS_PROXY || env.https_proxy;
  const host = bare(url.hostname);
  if (!proxy || url.protocol !== 'https:' || host === 'localhost') return undefined;
  const direct = ['127.0.0.0/8', '::1', ...(env.NO_PROXY || env.no_proxy || '').toLowerCase().split(',')];
  if (direct.some((entry) => covers(entry.trim(), host, url.port || '443'))) return undefined;
  const address = proxy.includes('://') ? proxy : `http://${proxy}`;
  // It may hold a password, so the message does not show it.
  if (!/^https?:/i.test(address) || !URL.canParse(address)) {
    throw new WorkspaceError('HTTPS_PROXY must be an http or https URL');
  }
  return new URL(address);
}
