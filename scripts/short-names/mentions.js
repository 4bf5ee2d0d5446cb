// Where the code names a property.
import ts from 'typescript';
import { alternativesOf, namesOf } from './types.js';

const { SymbolFlags, SyntaxKind, TypeFlags } = ts;

/**
 * Gives a function that takes each node of the renamed code. It counts in `counts` how often each property is named,
 * and keeps a name that is also a string, may be computed, or means something that we do not declare.
 */
export function followMentions(exposure, counts) {
  const { checker, isOwn } = exposure;
  const typeOf = (node) => checker.getTypeAtLocation(node);
  const count = ({ text }) => counts.set(text, (counts.get(text) ?? 0) + 1);

  function select(name, owner) {
    count(name);
    const property = checker.getApparentType(owner.getNonNullableType()).getProperty(name.text);
    if (!property || !isOwn(property) || !(property.flags & SymbolFlags.ClassMember)) exposure.keep(name.text);
  }

  function selectComputed(key, owner) {
    if (!(typeOf(key).flags & (TypeFlags.NumberLike | TypeFlags.ESSymbolLike))) exposure.keep(...namesOf(owner));
  }

  return (node) => {
    const { name, parent } = node;
    if (ts.isStringLiteralLike(node)) exposure.keep(node.text);
    else if (ts.isEnumMember(node)) exposure.keep(name.text);
    else if (ts.isPropertyAccessExpression(node)) select(name, typeOf(node.expression));
    else if (ts.isElementAccessExpression(node)) selectComputed(node.argumentExpression, typeOf(node.expression));
    else if (ts.isBinaryExpression(node) && node.operatorToken.kind === SyntaxKind.InKeyword) {
      if (!ts.isStringLiteralLike(node.left)) selectComputed(node.left, typeOf(node.right));
    } else if (ts.isComputedPropertyName(node)) {
      for (const key of alternativesOf(typeOf(node.expression))) if (key.isStringLiteral()) exposure.keep(key.value);
    } else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(parent) && !node.dotDotDotToken) {
      const key = node.propertyName ?? name;
      if (ts.isIdentifier(key)) select(key, typeOf(parent));
      else exposure.keep(...namesOf(typeOf(parent)));
    } else if (name && ts.isIdentifier(name) && isMember(node)) count(name);
  };
}

/** Whether the node declares a property. */
export function isMember(node) {
  if (ts.isParameter(node)) return ts.isParameterPropertyDeclaration(node, node.parent);
  return ts.isTypeElement(node) || ts.isClassElement(node) || ts.isObjectLiteralElement(node);
}
