/** The inspector's own server listens on every interface and answers anyone, so it is not used. */
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';

export interface Relay {
  readonly url: string;
  close(): void;
}

const LOOPBACK = '127.0.0.1';

const HEADERS = {
  'Content-Type': 'text/html; charset=utf-8',
  'Cache-Control': 'no-store',
  'Referrer-Policy': 'no-referrer',
  'X-Frame-Options': 'DENY',
};

/** Serves one page, to this machine only, at a path that cannot be guessed. */
export async function serve(page: string): Promise<Relay> {
  const server = createServer().listen(0, LOOPBACK);
  await once(server, 'listening');
  const own = new URL(
    `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/${randomUUID()}`,
  );
  // Another site can reach this port from the user's browser, even under a name of its own.
  const isOurs = ({ url, headers: { host, origin = own.origin } }: IncomingMessage): boolean =>
    url === own.pathname && host === own.host && origin === own.origin;
  server.on('request', (request, response) => {
    if (isOurs(request)) response.writeHead(200, HEADERS).end(page);
    else response.writeHead(403).end();
  });
  return { url: own.href, close: () => server.close().closeAllConnections() };
}
