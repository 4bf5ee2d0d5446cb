// Where each expression's value goes.
import ts from 'typescript';
import { followFlows } from './flows.js';
import { isOpaque } from './types.js';

const { SyntaxKind, TypeFlags } = ts;
const CHOICES = [SyntaxKind.QuestionQuestionToken, SyntaxKind.BarBarToken];

/** Whether the node is an expression that gives a value, as opposed to a name that is being declared or selected. */
export function isValue(node) {
  const { parent } = node;
  if (!ts.isExpression(node) || ts.isExpressionWithTypeArguments(node)) return false;
  return ts.isShorthandPropertyAssignment(parent) || (parent.name !== node && parent.propertyName !== node);
}

/** Whether the node is a call of `Object.assign`. */
export function isAssign(node) {
  return ts.isCallExpression(node) && node.expression.getText() === 'Object.assign';
}

/** Gives a function that takes each node of the renamed code, and tells `exposure` where its value goes. */
export function followValues(exposure) {
  const { checker, isOwn } = exposure;
  const typeOf = (node) => checker.getTypeAtLocation(node);
  const flow = followFlows(exposure);

  /** The type that an expression's value takes on where it stands. */
  function destinationOf(node) {
    const { parent } = node;
    // A pattern only takes its value apart, though the checker gives it a type full of `any`.
    if (parent.initializer === node && !parent.type && parent.name && ts.isBindingPattern(parent.name)) return null;
    if (ts.isSpreadAssignment(parent) || ts.isSpreadElement(parent) || ts.isAwaitExpression(parent)) return null;
    const contextual = checker.getContextualType(node);
    if (contextual && !contextual.pattern) return contextual;
    // Without a declared type, the checker merges the alternatives, and may drop one that has more fields.
    if (ts.isConditionalExpression(parent) && parent.condition !== node) return typeOf(parent);
    if (ts.isBinaryExpression(parent) && CHOICES.includes(parent.operatorToken.kind)) return typeOf(parent);
    if (parent.right === node && parent.operatorToken.kind === SyntaxKind.AmpersandAmpersandToken)
      return typeOf(parent);
    if (ts.isArrayLiteralExpression(parent)) return typeOf(parent).getNumberIndexType();
    if (!ts.isReturnStatement(parent)) return null;
    const signature = checker.getSignatureFromDeclaration(ts.findAncestor(node, ts.isFunctionLike));
    return checker.getAwaitedType(signature.getReturnType());
  }

  /** Whether a function that takes anything, as `JSON.stringify` and a store's `put` do, gets the value. */
  function isHandedOver(node, destination) {
    const { arguments: given, expression: callee } = node.parent;
    if (!given?.includes(node) || !destination || !isOpaque(destination) || callee.name?.text === 'bind') return false;
    // We take an `object` only to tell it from others. The language's functions list its fields.
    return !(destination.flags & TypeFlags.NonPrimitive) || /^(Object|Reflect)\./.test(callee.getText());
  }

  function followCall(node) {
    const signature = checker.getResolvedSignature(node);
    // What a generic function of ours does with a `T`, it does with each type that it is called with.
    checker.getTypeArgumentsForResolvedSignature(signature)?.forEach((argument, i) => {
      const declared = signature.target?.typeParameters?.[i].symbol;
      if (declared && isOwn(declared)) exposure.standsFor(argument, checker.getDeclaredTypeOfSymbol(declared));
    });
    const guard = checker.getTypePredicateOfSignature(signature);
    const tested = guard?.type && node.arguments[guard.parameterIndex];
    if (tested) flow(typeOf(tested), guard.type);
    if (isAssign(node)) for (const each of node.arguments) exposure.standsFor(typeOf(each), typeOf(node.arguments[0]));
  }

  function followValue(node) {
    const { parent } = node;
    // An empty `new Map()` is a map of `any`, but holds nothing.
    if (ts.isNewExpression(node) && node.getText() === 'new Map()') return;
    const type = typeOf(node);
    const destination = destinationOf(node);
    flow(type, destination);
    if (isHandedOver(node, destination) || ts.isForInStatement(parent)) exposure.expose(type, 'serialized');
    if (ts.isSpreadAssignment(parent)) exposure.standsFor(type, typeOf(parent.parent));
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) followCall(node);
    if (!ts.isAssertionExpression(node)) return;
    exposure.standsFor(type, typeOf(node.expression));
    if (!(type.flags & TypeFlags.Never)) return;
    flow(typeOf(node.expression), checker.getUnknownType());
    flow(checker.getUnknownType(), destination);
  }

  return (node) => {
    const { parent } = node;
    if (isValue(node)) followValue(node);
    else if (ts.isBindingElement(node) && node.dotDotDotToken) exposure.standsFor(typeOf(parent), typeOf(node.name));
    else if (ts.isHeritageClause(node)) for (const base of node.types) flow(typeOf(parent), typeOf(base));
  };
}
