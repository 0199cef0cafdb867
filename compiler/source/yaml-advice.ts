import type { Code } from '../../model/codes';
import { LIMITS } from '../../model/limits';
import type { SourceFile } from '../../model/source/file';

interface Advice {
  code: Code;
  offset: number;
  message: string;
  hint?: string;
}

/** Names the cause of a YAML error where it is one of the usual ones. The parser's own words seldom do. */
export function syntaxAdvice(file: SourceFile, reason: string, offset: number): Advice {
  const { line, column } = file.locate(offset);
  const text = file.line(line);
  const before = text.slice(0, column - 1);
  const lineStart = offset - before.length;
  if (reason.includes('maxDepth')) {
    return { code: 'limit-exceeded', offset, message: `this is nested more than ${LIMITS.nesting} deep` };
  }
  if (/^ *\t/.test(text) || reason.startsWith('tab ')) {
    const message = 'this line is indented with a tab, and YAML takes only spaces';
    return {
      code: 'yaml-syntax',
      offset: lineStart + Math.max(0, text.indexOf('\t')),
      message,
      hint: 'indent with spaces',
    };
  }
  if (before.endsWith('$') && text.charAt(column - 1) === '{') {
    const start = before.search(/(?<=^|[\s,[{])[^\s,[{]{0,200}\$$/);
    const from = start < 0 ? column - 2 : start;
    const value = /^(?:\$\{\w*\}|[^\s,\]}])+/.exec(text.slice(from, from + 400))?.[0].replace(/:$/, '') ?? '${name}';
    const message = `inside [ ] or { }, YAML takes the { of ${value} for the start of a map`;
    return { code: 'needs-quotes', offset: lineStart + from, message, hint: `write "${value}"` };
  }
  const nearby = file.text.slice(Math.max(0, lineStart - file.line(line - 1).length - 1), lineStart + text.length);
  const blank = nearby.search(/(?<=^|[:\-\n ])\u00A0/);
  if (blank >= 0) {
    const at = lineStart + text.length - nearby.length + blank;
    return {
      code: 'yaml-syntax',
      offset: at,
      message: 'this is a no-break space, which YAML takes for text',
      hint: 'type an ordinary space',
    };
  }
  const star = text.search(/(?<=: )\*(?=[/ ])/);
  if (star >= 0) {
    return {
      code: 'needs-quotes',
      offset: lineStart + star,
      message: 'YAML takes a value that starts with * for an alias',
    };
  }
  const character = text.charAt(column - 1);
  if (character === ':' && /: /.test(before)) {
    const message = 'YAML takes this ": " for the end of a key';
    return { code: 'needs-quotes', offset, message, hint: 'put the whole value in quotes, or write it under |' };
  }
  if (/[@`%]/.test(character) && /(^|[:,[{-])\s*$/.test(before)) {
    const message = `a YAML value cannot start with ${character}`;
    return { code: 'needs-quotes', offset, message, hint: 'put the whole value in quotes, or write it under |' };
  }
  return { code: 'yaml-syntax', offset, message: `this is not valid YAML: ${reason}` };
}
