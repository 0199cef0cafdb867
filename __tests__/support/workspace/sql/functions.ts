import { sqlError } from '../errors';
import { firstRepeat } from '../json';
import { addSecurable, newSchemaObject } from '../securables';
import type { Parameter, SqlFunction, State } from '../state';
import type { Parser } from './parser';
import { readBody, readQuery } from './references';
import { readType, typeFields } from './types';

function readParameters(parser: Parser, { defaults }: { defaults: boolean }): Parameter[] {
  const parameters = parser.bracketed(() => ({
    name: parser.identifier(),
    ...typeFields(readType(parser)),
    ...(defaults && parser.accept('DEFAULT') && { parameter_default: parser.source(',', 'COMMENT') }),
    ...(parser.accept('COMMENT') && { comment: parser.string() }),
  }));
  const repeated = firstRepeat(parameters.map(({ name }) => name.toLowerCase()));
  if (repeated) throw sqlError('DUPLICATE_ROUTINE_PARAMETER_NAMES', `The name \`${repeated}\` is used twice.`);
  if (parameters.some((item, index) => parameters[index - 1]?.parameter_default && !item.parameter_default)) {
    throw sqlError('INVALID_DEFAULT_POSITION', 'A parameter without a DEFAULT cannot follow one that has it.');
  }
  return parameters.map((parameter, position) => ({ ...parameter, position }));
}

function readReturns(parser: Parser): Pick<SqlFunction, 'data_type' | 'full_data_type' | 'return_params'> {
  parser.expect('RETURNS');
  if (!parser.accept('TABLE')) {
    const { type_name, type_text } = typeFields(readType(parser));
    return { data_type: type_name, full_data_type: type_text.toUpperCase() };
  }
  const parameters = readParameters(parser, { defaults: false });
  const columns = parameters.map(({ name, type_text }) => `${name} ${type_text.toUpperCase()}`);
  return { data_type: 'TABLE_TYPE', full_data_type: `(${columns.join(', ')})`, return_params: { parameters } };
}

function readFunction(parser: Parser, state: State): SqlFunction {
  const routine: SqlFunction = {
    ...newSchemaObject(state, parser.nameParts(3)),
    function_id: state.nextUuid(),
    input_params: { parameters: parser.accept('( )') ? [] : readParameters(parser, { defaults: true }) },
    ...readReturns(parser),
    routine_body: 'SQL',
    routine_definition: '',
  };
  const traits = ['LANGUAGE SQL', 'DETERMINISTIC', 'NOT DETERMINISTIC', 'CONTAINS SQL', 'READS SQL DATA'];
  parser.clauses({
    ...Object.fromEntries(traits.map((trait) => [trait, () => undefined])),
    COMMENT: () => (routine.comment = parser.string()),
  });
  parser.expect('RETURN');
  routine.routine_definition = (routine.return_params ? readQuery : readBody)(parser, state);
  return routine;
}

export function createFunction(parser: Parser, state: State): void {
  const ifAbsent = parser.accept('IF NOT EXISTS');
  const routine = readFunction(parser, state);
  if (!ifAbsent || !state.functions.has(routine.full_name)) addSecurable(state, 'function', routine);
}

const signature = ({ input_params }: SqlFunction) => input_params.parameters.map((item) => item.type_text).join(', ');

/** Makes a new function, so the owner and the grants are reset. */
export function replaceFunction(parser: Parser, state: State): void {
  const routine = readFunction(parser, state);
  const old = state.functions.get(routine.full_name);
  if (old && signature(old) !== signature(routine)) {
    const change = `from (${signature(old)}) to (${signature(routine)})`;
    throw sqlError('ROUTINE_SIGNATURE_CHANGED', `The parameters of ${old.full_name} cannot change ${change}.`);
  }
  state.functions.set(routine.full_name, routine);
}
