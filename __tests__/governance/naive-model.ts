/** Unity Catalog's access rules as plain loops. It imports nothing, so that it shares no mistake with the engine. */

export type Kind = 'catalog' | 'schema' | 'table' | 'view' | 'volume' | 'function';
export type Action = 'read' | 'write' | 'create' | 'manage';

export interface Thing {
  kind: Kind;
  name: string;
  owner?: string;
  /** A role is in lower case, a privilege in upper case. */
  grants: { to: string; what: string }[];
}

export interface World {
  members: Record<string, string[]>;
  things: Thing[];
}

export const EVERYONE = 'account users';

const CREATE_INSIDE = ['CREATE_TABLE', 'CREATE_MATERIALIZED_VIEW', 'CREATE_FUNCTION', 'CREATE_MODEL', 'CREATE_VOLUME'];
const CHANGE = ['MODIFY', 'INSERT', 'UPDATE', 'DELETE'];
const ROLES: Record<string, string[]> = {
  read: ['SELECT', 'READ_VOLUME', 'EXECUTE'],
  write: ['SELECT', 'READ_VOLUME', 'EXECUTE', 'MODIFY', 'WRITE_VOLUME'],
  create: ['CREATE_SCHEMA', ...CREATE_INSIDE],
};

function identities(world: World, who: string): string[] {
  const found = [who, EVERYONE];
  for (let grew = true; grew;) {
    grew = false;
    for (const [group, members] of Object.entries(world.members)) {
      if (!found.includes(group) && members.some((member) => found.includes(member))) {
        found.push(group);
        grew = true;
      }
    }
  }
  return found;
}

const isWithin = (inner: Thing, outer: Thing) => inner === outer || inner.name.startsWith(`${outer.name}.`);

function ownerHas({ kind }: Thing, privilege: string): boolean {
  if (kind === 'catalog') return ['USE_CATALOG', 'CREATE_SCHEMA'].includes(privilege);
  if (kind === 'schema') return ['USE_SCHEMA', ...CREATE_INSIDE].includes(privilege);
  return true;
}

export function actionsOf(world: World, who: string, thing: Thing): Action[] {
  const me = identities(world, who);
  const owns = ({ owner }: Thing) => owner !== undefined && me.includes(owner);
  const mine = ({ grants }: Thing) => grants.filter(({ to }) => me.includes(to)).map(({ what }) => what);
  const levels = world.things.filter((other) => isWithin(thing, other));
  const catalog = levels.find(({ kind }) => kind === 'catalog')!;
  const schema = levels.find(({ kind }) => kind === 'schema');

  function holds(privilege: string, on: Thing): boolean {
    if (owns(on) && ownerHas(on, privilege)) return true;
    for (const other of world.things) {
      for (const what of mine(other)) {
        const isRole = what in ROLES;
        if (isWithin(on, other)) {
          if (what === privilege || what === 'ALL_PRIVILEGES') return true;
          if (isRole && ROLES[what].includes(privilege)) return true;
          if (isRole && privilege === 'USE_SCHEMA') return true;
        }
        const isItsGate = privilege === (on.kind === 'catalog' ? 'USE_CATALOG' : 'USE_SCHEMA');
        if (isRole && isItsGate && isWithin(other, on)) return true;
      }
    }
    return false;
  }

  const inCatalog = holds('USE_CATALOG', catalog);
  const gates = inCatalog && holds('USE_SCHEMA', schema ?? catalog);
  const any = (privileges: string[]) => privileges.some((privilege) => holds(privilege, thing));
  const actions: Action[] = [];

  if (thing.kind === 'volume') {
    if (gates && any(['READ_VOLUME'])) actions.push('read');
    if (gates && any(['WRITE_VOLUME'])) actions.push('write');
  } else if (thing.kind === 'function') {
    if (gates && any(['EXECUTE'])) actions.push('read');
  } else if (gates && any(['SELECT'])) {
    actions.push('read');
    if (thing.kind !== 'view' && any(CHANGE)) actions.push('write');
  }
  if (thing.kind === 'catalog' && inCatalog && any(['CREATE_SCHEMA'])) actions.push('create');
  if (thing.kind === 'schema' && gates && any(CREATE_INSIDE)) actions.push('create');

  const reaches = ({ kind }: Thing) => kind === 'catalog' || (kind === 'schema' ? inCatalog : gates);
  if (levels.some((level) => (owns(level) || mine(level).includes('MANAGE')) && reaches(level))) actions.push('manage');
  return actions;
}
