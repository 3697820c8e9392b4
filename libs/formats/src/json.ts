import { printParseErrorCode, visit } from 'jsonc-parser';
import { InputError } from '#domain';
import { DEEPEST, MOST_VALUES } from './reading.js';
import { decodeText } from './text.js';

/** The JSON may be sound, but there is too much of it. */
export class ExcessiveJson extends InputError {}

export function readJson(bytes: Uint8Array): unknown {
  return parseJson(decodeText(bytes));
}

/** Parses JSON that starts on some line of a file. A field given twice is refused, because one of them would be lost. */
export function parseJson(text: string, firstLine = 1): unknown {
  if (!text.trim()) throw InputError.at('', 'is empty, but should hold JSON');
  const refuse = (line: number, column: number, message: string, Refusal = InputError) => {
    throw new Refusal([{ field: `line ${firstLine + line}, column ${column + 1}`, message }]);
  };
  const fields: Set<string>[] = [];
  let [depth, values] = [0, 0];
  const count = (line: number, column: number) => {
    if (++values > MOST_VALUES)
      refuse(line, column, `holds more than ${MOST_VALUES / 1e6} million values`, ExcessiveJson);
  };
  const nest = (_offset: number, _length: number, line: number, column: number) => {
    count(line, column);
    if (++depth > DEEPEST) refuse(line, column, `is nested more than ${DEEPEST} deep`, ExcessiveJson);
  };
  visit(
    text,
    {
      onLiteralValue: (_value, _offset, _length, line, column) => count(line, column),
      onArrayBegin: nest,
      onArrayEnd: () => void depth--,
      onObjectBegin: (offset, length, line, column) => {
        nest(offset, length, line, column);
        fields[depth] = new Set();
      },
      onObjectEnd: () => void depth--,
      onObjectProperty: (name, _offset, _length, line, column) => {
        if (fields[depth].has(name)) refuse(line, column, `the field ${JSON.stringify(name)} is given twice`);
        fields[depth].add(name);
      },
      onError: (code, offset, _length, line, column) => {
        const cause = printParseErrorCode(code)
          .replace(/\B[A-Z]/g, ' $&')
          .toLowerCase();
        refuse(line, column, `is not valid JSON: ${cause}${adviceAt(text, offset)}`);
      },
    },
    { disallowComments: true },
  );
  try {
    return JSON.parse(text);
  } catch (error) {
    throw InputError.at(`line ${firstLine}`, `is not valid JSON: ${(error as SyntaxError).message}`);
  }
}

function adviceAt(text: string, offset: number): string {
  if (text[offset] === '/') return '; JSON has no comments';
  const afterComma = text
    .slice(Math.max(0, offset - 200), offset)
    .trimEnd()
    .endsWith(',');
  return afterComma && /[\]}]/.test(text[offset] ?? '') ? '; remove the comma before it' : '';
}
