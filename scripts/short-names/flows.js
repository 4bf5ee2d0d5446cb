// Follows a value from one type into another, and tells an `Exposure` where that takes it out of our sight.
import ts from 'typescript';
import { argumentsOf, isForeign, isOpaque, isStructured, namesOf, nestingGuard, signaturesOf } from './types.js';

const { ObjectFlags, TypeFlags } = ts;

/** Gives `flow(from, to)`, which notes that a value of type `from` is used as a `to`. */
export function followFlows(exposure) {
  const { checker, isOwn } = exposure;
  const typeOf = (symbol) => symbol && checker.getTypeOfSymbol(symbol);
  const descend = nestingGuard();
  const seen = new Map();

  function flow(from, to) {
    if (!from || !to || from === to || seen.get(to)?.has(from)) return;
    seen.set(to, (seen.get(to) ?? new Set()).add(from));
    if (isOpaque(to)) return exposure.expose(from, 'data');
    if (isOpaque(from)) return arrive(to);
    if (from.isUnion()) return from.types.forEach((each) => flow(each, to));
    if (!isStructured(from) || !isStructured(to)) return;
    if (to.isUnion()) return fitting(from, to.types).forEach((each) => flow(from, each));
    exposure.standsFor(from, to);
    if ((from.flags | to.flags) & TypeFlags.Instantiable) return;
    const isSameGeneric = from.objectFlags & ObjectFlags.Reference && from.target === to.target;
    if (isSameGeneric || (isForeign(from, isOwn) && isForeign(to, isOwn))) return flowArguments(from, to);
    if (isForeign(from, isOwn)) arrive(to);
    descend(to, () => flowMembers(from, to));
  }

  /** A value that we did not make has the names that it has, whatever type we give it. */
  function arrive(type) {
    exposure.expose(type, 'received');
    exposure.expose(type, 'data');
  }

  function fitting(type, targets) {
    const found = targets.filter((target) => checker.isTypeAssignableTo(type, target));
    return found.length ? found : targets;
  }

  function flowArguments(from, to) {
    const [given, wanted] = [argumentsOf(from), argumentsOf(to)];
    if (given.length === wanted.length) return given.forEach((argument, i) => flow(argument, wanted[i]));
    // One kind of collection is used as another. An iterator's further arguments are not about its items.
    const items = (type, all) => (checker.isTupleType(type) || all.length === 2 ? all : all.slice(0, 1));
    for (const item of items(from, given)) for (const target of items(to, wanted)) flow(item, target);
  }

  function flowMembers(from, to) {
    const [fromIndex, toIndex] = [from.getStringIndexType(), to.getStringIndexType()];
    flow(fromIndex, toIndex);
    if (fromIndex) exposure.keep(...namesOf(to));
    for (const property of from.getProperties()) {
      const counterpart = to.getProperty(property.name);
      if (counterpart ? !isOwn(property) || !isOwn(counterpart) : toIndex) exposure.keep(property.name);
      flow(typeOf(property), typeOf(counterpart) ?? toIndex);
    }
    for (const given of signaturesOf(from)) for (const wanted of signaturesOf(to)) flowSignature(given, wanted);
  }

  function flowSignature(given, wanted) {
    flow(given.getReturnType(), wanted.getReturnType());
    given.parameters.forEach((parameter, i) => flow(typeOf(wanted.parameters[i]), typeOf(parameter)));
    given.typeParameters?.forEach((parameter, i) => {
      if (wanted.typeParameters?.[i]) exposure.standsFor(wanted.typeParameters[i], parameter);
    });
  }

  return flow;
}
