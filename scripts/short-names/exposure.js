// Which types can be seen from outside the renamed code, and so which property names must stay.
import ts from 'typescript';
import {
  argumentsOf,
  ingredientsOf,
  isForeign,
  isPart,
  isPrivate,
  isStructured,
  nestingGuard,
  signaturesOf,
} from './types.js';

const { TypeFlags } = ts;

/**
 * The ways in which a type can be exposed.
 *
 * `isListed`: a value may be listed, cloned or turned into JSON. That shows all its fields, and those of every type whose
 * values ever stand in its place. Otherwise it is used as it is declared, which shows its public members, and what they
 * take and give.
 *
 * `sparesParts`: the checker has only lost track of the value, as in an `unknown[]`. The client's working parts are not
 * counted then, since they are neither JSON nor cloneable, and nobody else makes one.
 */
const WAYS = {
  public: { isListed: false, sparesParts: false },
  received: { isListed: false, sparesParts: true },
  serialized: { isListed: true, sparesParts: false },
  data: { isListed: true, sparesParts: true },
};

/** Collects the exposed types, and the names that they show. */
export class Exposure {
  /** The names that must stay, each with the first node that demanded it. */
  kept = new Map();
  /** The node that is being looked at. */
  place;
  #sources = new Map();
  #exposed = Object.fromEntries(Object.keys(WAYS).map((how) => [how, new Set()]));
  #descend = nestingGuard();

  /** `isOwn` tells whether a symbol is declared in the renamed files alone. */
  constructor(checker, isOwn) {
    this.checker = checker;
    this.isOwn = isOwn;
  }

  keep(...names) {
    for (const name of names) if (!this.kept.has(name)) this.kept.set(name, this.place);
  }

  expose(type, how) {
    if (!type || !isStructured(type) || this.#exposed[how].has(type)) return;
    this.#exposed[how].add(type);
    const expose = (inner) => this.expose(inner, how);
    const isOwnObject = type.flags & TypeFlags.Object && !isForeign(type, this.isOwn);
    if (WAYS[how].sparesParts && isOwnObject && isPart(type)) return;
    if (WAYS[how].isListed) this.#sources.get(type)?.forEach(expose);
    argumentsOf(type).forEach(expose);
    const inner = ingredientsOf(type);
    if (inner) inner.forEach(expose);
    else if (isOwnObject) this.#descend(type, () => this.#exposeMembers(type, how));
  }

  /** Notes that a value of type `from` may stand behind one of type `to`, with fields that `to` does not declare. */
  standsFor(from, to) {
    // An array or a map has no fields of ours, and what it holds is followed by itself.
    if (from === to || !isStructured(from) || !isStructured(to) || isForeign(to, this.isOwn)) return;
    if (!this.#sources.has(to)) this.#sources.set(to, new Set());
    this.#sources.get(to).add(from);
    for (const how of ['serialized', 'data']) if (this.#exposed[how].has(to)) this.expose(from, how);
  }

  #exposeMembers(type, how) {
    const { checker } = this;
    for (const property of type.getProperties()) {
      const declaration = property.valueDeclaration;
      const isOnPrototype = declaration && ts.isClassElement(declaration) && ts.isFunctionLike(declaration);
      const isUnderSymbol = property.name.startsWith('__@');
      if (isUnderSymbol || (WAYS[how].isListed ? isOnPrototype : isPrivate(declaration))) continue;
      this.keep(property.name);
      this.expose(checker.getTypeOfSymbol(property), how);
    }
    for (const index of checker.getIndexInfosOfType(type)) this.expose(index.type, how);
    if (WAYS[how].isListed) return;
    for (const signature of signaturesOf(type)) {
      for (const parameter of signature.parameters) this.expose(checker.getTypeOfSymbol(parameter), how);
      this.expose(signature.getReturnType(), how);
    }
  }
}
