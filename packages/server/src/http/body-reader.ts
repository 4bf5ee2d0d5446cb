import type { Readable } from 'node:stream';
import type { FastifyRequest } from 'fastify';
import type { MemoryBudget, Reservation } from '../memory/budget';
import type { Awaitable } from '../runtime/awaitable';
import { bodyTooLarge, readSmallText, readText } from './body';

/** A body of up to this size is read at once, as Node reads headers of the same size. */
const SMALL_BYTES = 16 * 1024;

/** The owner of the memory for bodies whose sender is not known yet. No user's id is empty. */
const ANONYMOUS = '';

/** A body that is being held back. */
interface Held {
  /** Nothing once it has been read. */
  stream?: Readable;
  text?: unknown;
  wasMissed?: boolean;
}

/**
 * Reads request bodies. A large one stays unread until its sender is known, so anonymous requests cannot fill memory.
 * Where the app's code may look at it first, as to check a signature, it is read within the memory of one user.
 */
export class BodyReader {
  private readonly held = new WeakMap<FastifyRequest, Held>();

  constructor(private readonly budget: MemoryBudget) {}

  /** For Fastify's body parser. */
  async receive(request: FastifyRequest, payload: Readable): Promise<string | undefined> {
    const bytes = Number(request.headers['content-length']);
    const { bodyLimit } = request.routeOptions;
    if (bytes > bodyLimit) throw bodyTooLarge();
    const isUntouched = payload === request.raw && !payload.readableFlowing;
    if (isUntouched && bytes <= SMALL_BYTES) return readSmallText(payload);
    if (!isUntouched || hasLaterHooks(request))
      return this.asAnonymous((memory) => readText(payload, bodyLimit, memory));
    const held: Held = { stream: payload };
    this.held.set(request, held);
    Object.defineProperty(request, 'body', {
      configurable: true,
      get: () => ((held.wasMissed ||= Boolean(held.stream)), held.text),
      set: (text: unknown) => (held.text = text),
    });
    return undefined;
  }

  /** Runs the app's `identify`, and again with the body if it looked for one that had not been read. */
  beforeBody<T>(request: FastifyRequest, identify: () => Awaitable<T>): Awaitable<T> {
    const held = this.held.get(request);
    return held ? this.identifyUnread(request, held, identify) : identify();
  }

  /** The body's text. If it is yet to be read, `memory` pays for that. */
  read(request: FastifyRequest, memory: Reservation): Awaitable<string> {
    const held = this.held.get(request);
    const stream = held?.stream;
    if (!stream) return typeof request.body === 'string' ? request.body : '';
    held.stream = undefined;
    return readText(stream, request.routeOptions.bodyLimit, memory).then((text) => (held.text = text));
  }

  private async identifyUnread<T>(request: FastifyRequest, held: Held, identify: () => Awaitable<T>): Promise<T> {
    const [first] = await Promise.allSettled([new Promise<T>((resolve) => resolve(identify()))]);
    if (held.wasMissed) {
      await this.asAnonymous(async (memory) => this.read(request, memory));
      return identify();
    }
    if (first.status === 'rejected') throw first.reason;
    return first.value;
  }

  private asAnonymous<T>(read: (memory: Reservation) => Promise<T>): Promise<T> {
    const memory = this.budget.reserve(ANONYMOUS);
    return read(memory).finally(() => memory.release());
  }
}

/** Whether hooks run between the parser and the route. Fastify has no public way to ask, so in doubt some do. */
function hasLaterHooks(request: FastifyRequest): boolean {
  const key = Object.getOwnPropertySymbols(request).find(({ description }) => description === 'fastify.context');
  const context = key && (request as unknown as Record<symbol, Record<string, unknown> | undefined>)[key];
  return context?.preValidation !== null || context.preHandler !== null;
}
