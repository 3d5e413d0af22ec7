// Finds the property names that the core may shorten, since nothing outside it can know them.
import ts from "typescript";

/** The members of the classes in `code`, but for any that is also a key, a word of a plain string, or a word of `outside`. */
export function privateNames(code, outside) {
  const [members, known] = [new Set(), new Set(outside.match(/\w+/g))];
  const visit = (node) => {
    if (ts.isClassElement(node) && node.name) members.add(node.name.text);
    else if (ts.isPropertyAccessExpression(node) && node.expression.kind === ts.SyntaxKind.ThisKeyword)
      members.add(node.name.text);
    else if (ts.isObjectLiteralElement(node) && node.name) known.add(node.name.text);
    else if (ts.isStringLiteralLike(node) && /^[\w ]+$/.test(node.text))
      for (const word of node.text.split(" ")) known.add(word);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("core.js", code, ts.ScriptTarget.Latest));
  return [...members].filter((name) => name && !known.has(name));
}
