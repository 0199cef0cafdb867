import { anyOf, below, chance, faker, favouring, fraction, longTail, skew } from './random';

/**
 * What a column is likely to hold, by the words of its name or tags. The first pattern that fits wins. Addresses and
 * numbers that could reach someone come from the ranges that are reserved for examples.
 */

const DOMAINS = ['example.com', 'example.org', 'example.net'];

export function emailAddress(): string {
  return faker.internet.email({ provider: favouring(DOMAINS) }).toLowerCase();
}

export function webAddress(): string {
  return `https://${favouring(DOMAINS)}/${faker.lorem.slug(2)}`;
}

function among(list: string): () => string {
  const items = list.split(', ');
  return () => favouring(items);
}

/** The first few of a list are the usual ones. */
function common<T>(list: readonly T[], most: number): T {
  return favouring(list.slice(0, most));
}

/** A tag such as `pii: email` says this much too. One such as `tier: gold` says nothing of the values. */
const PERSONAL: [words: string, draw: () => string][] = [
  ['e_?mails?(_address)?', emailAddress],
  [
    '(tele)?phone(_number|_no)?|mobile|fax',
    () => `${anyOf([202, 212, 312, 415, 617])}-555-01${faker.string.numeric(2)}`,
  ],
  ['ipv6(_address)?', () => `2001:db8::${(1 + below(0xffff)).toString(16)}`],
  ['ip(v4)?(_address|_addr)?', () => `${favouring(['192.0.2', '198.51.100', '203.0.113'])}.${1 + below(254)}`],
  ['url|uri|website|link', webAddress],
  ['hostname|domain_name', () => `${faker.lorem.word()}.${favouring(DOMAINS)}`],
  ['ssn|social_security(_number)?|national_id', () => `000-${faker.helpers.replaceSymbols('##-####')}`],
  ['credit_card|card_(number|no)|pan', among('4111111111111111, 5555555555554444, 378282246310005')],
  ['iban', () => `XX00${faker.string.numeric(16)}`],
  ['[ug]uid', () => faker.string.uuid()],
  ['hash|checksum|token|secret|password', () => faker.string.hexadecimal({ length: 32, casing: 'lower', prefix: '' })],
  ['(first|given)_?name', () => faker.person.firstName()],
  ['(last|family|sur)_?name', () => faker.person.lastName()],
  ['user_?name|login|handle', () => faker.internet.username().toLowerCase()],
  [
    '(full|customer|user|person|employee|contact|host|guest|rider|patient|owner|pii)_name|owner|author|(created|updated)_by',
    () => `${faker.person.firstName()} ${faker.person.lastName()}`,
  ],
  ['zip(_?code)?|post(al)?_?code', () => faker.location.zipCode('#####')],
  ['address(_line)?(_?\\d)?|street', () => faker.location.streetAddress()],
];

const TEXTS: typeof PERSONAL = [
  ...PERSONAL,
  ['(company|organi[sz]ation|employer|vendor|supplier|merchant|brand)(_name)?', () => faker.company.name()],
  ['product(_name)?|item_name', () => faker.commerce.productName()],
  ['job(_title)?|occupation', () => faker.person.jobTitle()],
  ['country_(code|iso)|iso_country', among('US, GB, DE, FR, IN, BR, JP, CA, AU, PT')],
  ['country(_name)?', among('United States, United Kingdom, Germany, France, India, Brazil, Japan, Canada')],
  ['(state|province)_code', among('CA, TX, NY, FL, WA, IL, ON, BC')],
  ['province|state_name', among('California, Texas, New York, Florida, Washington, Illinois, Ontario')],
  ['(city|town|destination)(_name)?', among('London, New York, Paris, Berlin, Tokyo, Madrid, Toronto, Sydney, Lisbon')],
  ['region', among('EMEA, AMER, APAC, LATAM')],
  ['currency(_code)?', among('USD, EUR, GBP, JPY, CAD, AUD')],
  ['lang(uage)?(_code)?|locale', among('en, es, de, fr, pt, ja')],
  ['time_?zone|tz', among('UTC, America/New_York, Europe/London, Europe/Berlin, Asia/Tokyo')],
  ['day_name|weekday|day_of_week(_name)?', among('Monday, Tuesday, Wednesday, Thursday, Friday, Saturday, Sunday')],
  ['month_name', () => faker.date.month()],
  ['status|state|stage', among('active, completed, pending, cancelled, failed')],
  ['severity|priority|level', among('low, medium, high, critical')],
  ['segment', among('consumer, small business, enterprise, public sector')],
  ['plan|tier', among('free, standard, premium, enterprise')],
  ['channel|source|platform|device', among('web, mobile, store, partner')],
  ['payment_(method|type)', among('card, transfer, wallet, cash')],
  ['gender|sex', among('female, male, other')],
  ['colou?r', () => common(faker.definitions.color.human, 12)],
  ['category|department|domain', () => common(faker.definitions.commerce.department, 10)],
  ['type|kind|class|group', among('standard, basic, special, legacy, other')],
  ['json|payload', () => JSON.stringify({ source: faker.word.noun(), count: below(100) })],
  ['version', () => faker.system.semver()],
  ['sku|code|ref(erence)?', () => faker.helpers.replaceSymbols('???-####')],
  ['description|comments?|notes?|message|text|body|summary|reason|review', () => faker.lorem.sentence()],
  ['name|title|label|subject', () => `${faker.word.adjective()} ${faker.word.noun()}`],
];

const between = (least: number, most: number) => (): number => least + below(most - least + 1);

const NUMBERS: [words: string, draw: (now: Date, isWhole: boolean) => number][] = [
  ['lat(itude)?', () => 60 - skew() * 100],
  ['lon(gitude)?|lng', () => (fraction() - fraction()) * 170],
  ['age', () => 18 + Math.floor(skew() * 62)],
  ['day_of_week|weekday', between(1, 7)],
  ['week(_of_year)?', between(1, 52)],
  ['day_of_year', between(1, 365)],
  ['day(_of_month)?', between(1, 28)],
  ['month', between(1, 12)],
  ['quarter', between(1, 4)],
  ['year', (now) => now.getUTCFullYear() - Math.floor(skew() * 5)],
  ['hour', () => below(12) + below(13)],
  ['rating|stars', () => 5 - Math.floor(skew() * 5)],
  ['percent(age)?|pct|score|humidity', () => 100 - skew() * 100],
  ['rate|ratio|share|probability|discount', (_, isWhole) => skew() * (isWhole ? 100 : 1)],
  ['temp(erature)?', () => 15 + (fraction() - fraction()) * 20],
  ['salary|income', () => 20_000 + longTail(30_000)],
  ['amount|price|cost|revenue|value|balance|fee|fare|spend|total', () => longTail(60)],
  ['quantity|qty|guests|nights|rooms|bedrooms|bathrooms|line(_no|_number)?|version', () => 1 + Math.floor(skew() * 9)],
];

/** Words that end the name count first: `email_status` is a status. */
function matcher<T>(table: [string, T][]): (name: string) => T | undefined {
  const patterns = ['$', '(_|$)'].flatMap((end) =>
    table.map(([words, draw]) => ({ pattern: new RegExp(`(^|_)(${words})${end}`), draw })),
  );
  return (name) => patterns.find(({ pattern }) => pattern.test(name))?.draw;
}

export const personalText = matcher(PERSONAL);
export const plausibleText = matcher(TEXTS);
export const plausibleNumber = matcher(NUMBERS);

export function plausibleFlag(name: string): () => boolean {
  const usually = /(^|_)(active|enabled|current|valid|verified|available)(_|$)/.test(name);
  return () => chance(usually ? 0.85 : 0.2);
}

/** `customerID` and `Customer Id` are `customer_id`. */
export function wordsOf(name: string): string {
  return name
    .replace(/(?<=[a-z\d])(?=[A-Z])/g, '_')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '_');
}

export const IDENTIFIER = /(^|_)(id|key|sk)$/;
export const BIRTH = /birth|(^|_)dob(_|$)/;

/** The words of a column's name. A bare `name` is a person's in a table of people. */
export function columnWords(table: string, column: string): string {
  const isOfPeople = /(^|_)(user|customer|person|people|employee|contact|host|guest|rider|patient|member)s?$/.test(
    table,
  );
  return wordsOf(column) === 'name' && isOfPeople ? 'full_name' : wordsOf(column);
}
