import { found, taken } from './errors';
import { type Json, pick } from './json';
import type { Call, Routes } from './routing';
import type { State } from './state';

interface Kind {
  store(state: State): Map<string, Json>;
  /** The fields of a record that make the end of its URL. */
  key: string[];
  /** Refuses a bad record, and gives the fields that the server adds. */
  check(state: State, record: Json): Json | void;
}

/** Create, read, update and delete for a kind that is stored as it is sent. */
export function recordRoutes(base: string, { store, key, check }: Kind): Routes {
  const names = (['type', 'id', 'name'] as const).slice(-key.length);
  const keyOf = ({ params }: Call) => names.map((name) => params[name]).join('/');
  const read = (call: Call) => found(store(call.state).get(keyOf(call)), `'${keyOf(call)}'`);
  const item = [base, ...names.map((name) => `:${name}`)].join('/');
  return {
    [`POST ${base}`]: ({ state, body }) => {
      const id = key.map((field) => String(body[field])).join('/');
      if (store(state).has(id)) throw taken(`'${id}' already exists.`);
      const record = { ...body, ...check(state, body) };
      store(state).set(id, record);
      return record;
    },
    [`GET ${item}`]: read,
    [`PATCH ${item}`]: (call) => {
      // An empty mask or `*` means the fields that were sent. A field that is named and not sent is cleared.
      const mask = call.query.update_mask || '*';
      const fields = (mask === '*' ? Object.keys(call.body) : mask.split(',')).filter((field) => !key.includes(field));
      const cleared = Object.fromEntries(fields.map((field) => [field, undefined]));
      const record = { ...read(call), ...cleared, ...pick(call.body, fields) };
      check(call.state, record);
      return Object.assign(read(call), record);
    },
    [`DELETE ${item}`]: (call) => void (read(call) && store(call.state).delete(keyOf(call))),
  };
}
