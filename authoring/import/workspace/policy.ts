import { functionBody } from '../../../formats/sql/function';
import { codeTokens } from '../../../formats/sql/tokens';
import type { MaskMethod, Policy, SqlFunction } from '../../../model/kinds/function';
import type { Mention, Principal } from '../../../model/kinds/principal';
import { principalNamed } from '../../../workspace/live/merge';

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };
const METHODS: MaskMethod[] = ['redact', 'nullify', 'hash', 'last4'];

export function unquote(literal: string): string {
  return literal.slice(1, -1).replace(/\\(.)/gs, (_, escaped: string) => ESCAPES[escaped] ?? escaped);
}

/**
 * The policy as data, for a body that Lakeform would write for one, so that audits can explain it. It is a guess that
 * counts only if it gives the very same text again.
 */
export function policyOf(kind: Policy['kind'], body: string, type: string | undefined): Policy | undefined {
  const clauses = body.split(/\n {2}(?:OR|WHEN) /).flatMap((text) => {
    const tokens = codeTokens(text);
    const [who, ...values] = tokens.filter((token) => token.kind === 'string');
    const listed = tokens.slice(tokens.findIndex(({ upper }) => upper === 'AND'));
    const plain = listed.flatMap((token, index) =>
      token.kind === 'number' || /^(TRUE|FALSE)$/.test(token.upper)
        ? [(listed[index - 1]?.text === '-' ? '-' : '') + token.text]
        : [],
    );
    const principal: Principal | undefined = who && principalNamed({ servicePrincipals: new Map() }, unquote(who.text));
    const all = [...(text.includes('IS NULL') ? [null] : []), ...values.map((value) => unquote(value.text)), ...plain];
    return principal ? [{ mention: { principal } as Mention, values: text.startsWith('(') ? all : undefined }] : [];
  });
  const exempt = clauses.filter(({ values }) => !values).map(({ mention }) => mention);
  const guesses: Policy[] =
    kind === 'row filter'
      ? [{ kind, exempt, allow: clauses.flatMap(({ mention, values }) => (values ? [{ ...mention, values }] : [])) }]
      : METHODS.map((method) => ({ kind, method, exempt: body.startsWith('CASE') ? exempt : [] }));
  const parameters = type === undefined ? [] : [{ type }];
  return guesses.find((policy) => functionBody({ policy, parameters } as SqlFunction) === body);
}
