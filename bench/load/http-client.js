// Just enough HTTP/1.1 to post JSON over connections that are kept alive. The generator shares the cores, and sends as
// many requests as the server answers, so what `node:http` would spend on each would be taken from the contenders.
import { connect } from 'node:net';
import { gunzipSync } from 'node:zlib';

/** Fastify closes a connection that has been idle for 72 s, and a request must not cross that. */
const MOST_IDLE_MS = 60_000;

/** All sockets read into it, which saves an allocation and a stream for each answer. */
const readBuffer = Buffer.allocUnsafe(256 * 1024);

/** One device's connections. A request that finds none idle opens another. */
export class HttpClient {
  connections = new Set();

  constructor(port, token) {
    this.port = port;
    this.headers =
      `host: 127.0.0.1:${port}\r\nauthorization: Bearer ${token}\r\n` +
      'content-type: application/json\r\naccept-encoding: gzip\r\n';
  }

  /** Gives `{ status, text }`. */
  post(path, body) {
    const connection = this.idleConnection() ?? this.open();
    return new Promise((resolve, reject) => {
      connection.request = { resolve, reject };
      const length = Buffer.byteLength(body);
      connection.socket.write(`POST ${path} HTTP/1.1\r\n${this.headers}content-length: ${length}\r\n\r\n${body}`);
    });
  }

  close() {
    this.isClosed = true;
    for (const { socket } of this.connections) socket.destroy();
  }

  idleConnection() {
    for (const connection of this.connections)
      if (!connection.request && performance.now() - connection.usedMs < MOST_IDLE_MS) return connection;
  }

  open() {
    if (this.isClosed) throw new Error('The client is closed.');
    const onread = { buffer: readBuffer, callback: (size) => receive(connection, readBuffer.subarray(0, size)) };
    const connection = { socket: connect({ host: '127.0.0.1', port: this.port, noDelay: true, onread }) };
    const end = (error) => {
      this.connections.delete(connection);
      connection.request?.reject(error);
    };
    connection.socket.on('error', end).on('close', () => end(new Error('The connection closed before its answer.')));
    this.connections.add(connection);
    return connection;
  }
}

function receive(connection, chunk) {
  const bytes = connection.received ? Buffer.concat([connection.received, chunk]) : chunk;
  const response = parseResponse(bytes);
  // The next read overwrites the shared buffer, so a part is copied.
  if (!response) return void (connection.received = bytes === chunk ? Buffer.from(chunk) : bytes);
  connection.request?.resolve(response);
  connection.request = connection.received = undefined;
  connection.usedMs = performance.now();
}

/** Gives nothing until the response is whole. */
function parseResponse(bytes) {
  const headEnd = bytes.indexOf('\r\n\r\n');
  if (headEnd < 0) return undefined;
  const [head, rest] = [bytes.toString('latin1', 0, headEnd), bytes.subarray(headEnd + 4)];
  const length = /^content-length: (\d+)/im.exec(head)?.[1];
  const body = length === undefined ? joinChunks(rest) : rest.length >= Number(length) && rest;
  if (!body) return undefined;
  return {
    status: Number(head.slice(9, 12)),
    text: String(/^content-encoding:/im.test(head) ? gunzipSync(body) : body),
  };
}

function joinChunks(bytes) {
  const chunks = [];
  for (let at = 0; ;) {
    const lineEnd = bytes.indexOf('\r\n', at);
    if (lineEnd < 0) return undefined;
    const size = parseInt(bytes.toString('latin1', at, lineEnd), 16);
    at = lineEnd + 2 + size + 2;
    if (at > bytes.length) return undefined;
    if (!size) return Buffer.concat(chunks);
    chunks.push(bytes.subarray(lineEnd + 2, at - 2));
  }
}
