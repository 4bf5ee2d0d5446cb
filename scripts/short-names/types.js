// Small questions about the checker's types.
import ts from 'typescript';

const { ObjectFlags, SignatureKind, SymbolFlags, TypeFlags } = ts;

/** Whether values of the type can have properties. */
export function isStructured(type) {
  return Boolean(type.flags & TypeFlags.StructuredOrInstantiable);
}

/** Whether the type says nothing of a value's shape: `any`, `unknown`, `object` or `{}`. */
export function isOpaque(type) {
  if (type.flags & (TypeFlags.Any | TypeFlags.Unknown | TypeFlags.NonPrimitive)) return true;
  if (!(type.flags & TypeFlags.Object) || type.objectFlags & ObjectFlags.ObjectLiteral) return false;
  return !type.getProperties().length && !signaturesOf(type).length && !type.checker.getIndexInfosOfType(type).length;
}

/** Whether it is a tuple, `globalThis`, or a class, interface or module that the language or a library defines. */
export function isForeign(type, isOwn) {
  const isNamed = type.symbol?.flags & (SymbolFlags.Class | SymbolFlags.Interface | SymbolFlags.Module);
  return isNamed ? !isOwn(type.symbol) : type.checker.isTupleType(type);
}

/** Whether a member is declared `private`. */
export function isPrivate(declaration) {
  return Boolean(declaration && ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Private);
}

/** Whether it is one of the client's working parts: it has private members, or one of its fields has. */
export function isPart(type) {
  const hasPrivate = (of) => of.getProperties().some(({ valueDeclaration }) => isPrivate(valueDeclaration));
  return hasPrivate(type) || type.getProperties().some((field) => hasPrivate(type.checker.getTypeOfSymbol(field)));
}

/** The members of a union, or else the type alone. A type parameter counts as its constraint. */
export function alternativesOf(given) {
  const type = (given.flags & TypeFlags.Instantiable && given.checker.getBaseConstraintOfType(given)) || given;
  return type.isUnion() ? type.types : [type];
}

/** The names of the properties that a value of the type may have. */
export function namesOf(type) {
  return alternativesOf(type).flatMap((each) => each.getProperties().map(({ name }) => name));
}

/** The type arguments of an instance of a generic type. */
export function argumentsOf(type) {
  if (!(type.objectFlags & ObjectFlags.Reference)) return type.aliasTypeArguments ?? [];
  return type.checker.getTypeArguments(type).slice(0, type.target.typeParameters?.length ?? 0);
}

/**
 * The types that this one is made of, unless it has members of its own. An instance of a generic type is made of its
 * declaration and its arguments: asking for its members would make the checker create ever more instances.
 */
export function ingredientsOf(type) {
  if (type.isUnionOrIntersection()) return type.types;
  if (type.flags & TypeFlags.TypeParameter) return [type.getConstraint()];
  if (type.flags & TypeFlags.Conditional) {
    const branches = [type.root.node.trueType, type.root.node.falseType];
    return [...branches.map((node) => type.checker.getTypeFromTypeNode(node)), ...mappedBy(type.mapper)];
  }
  if (type.flags & TypeFlags.Instantiable) return [type.objectType ?? type.baseType ?? type.type];
  const isInstance = type.target && type.target !== type && !(type.objectFlags & ObjectFlags.Mapped);
  return isInstance ? [type.target, ...mappedBy(type.mapper)] : undefined;
}

/** The types that the checker has put in the place of type parameters. */
function mappedBy(mapper) {
  if (!mapper) return [];
  return [mapper.target, ...(mapper.targets ?? []), ...mappedBy(mapper.mapper1), ...mappedBy(mapper.mapper2)];
}

/** The ways to call or construct it. */
export function signaturesOf(type) {
  return [SignatureKind.Call, SignatureKind.Construct].flatMap((kind) => type.checker.getSignaturesOfType(type, kind));
}

/** Gives a function that runs `work` for a type, unless that is deep inside instances of itself, which may never end. */
export function nestingGuard() {
  const path = [];
  return (type, work) => {
    const declared = type.symbol ?? type;
    if (path.filter((outer) => outer === declared).length >= 3) return;
    path.push(declared);
    work();
    path.pop();
  };
}
