import { featuresFor, needsColumnMapping, realType, typeChange } from '../../workspace/runner/plan/types';

describe('typeChange', () => {
  test.each([
    ['INT', 'integer'],
    ['struct<`A`: DECIMAL(10, 2)>', 'struct<a:decimal(10,2)>'],
    ['struct<x y:int,b-c:map<int,int>>', 'struct<`x y`:int,`b-c`:map<int,int>>'],
    ["struct<a:int NOT NULL COMMENT 'a, b: c'>", 'struct<a:int>'],
    ['string collate UTF8_LCASE', 'string'],
    ['string', 'varchar(3)'],
    ['array<string>', 'array<char(3)>'],
  ])('%s needs nothing to be %s', (from, to) => {
    expect(typeChange('c', from, to)).toEqual({ clauses: [], widens: false });
  });

  test.each([
    ['int', 'bigint', true, ['ALTER COLUMN `c` TYPE bigint']],
    ['varchar(3)', 'varchar(10)', false, ['ALTER COLUMN `c` TYPE varchar(10)']],
    ['map<int,array<float>>', 'map<int,array<double>>', true, ['ALTER COLUMN `c`.`value`.`element` TYPE double']],
    ['struct<a:int,z:int>', 'struct<a:int,b:date,z:int>', false, ['ADD COLUMN `c`.`b` date AFTER `a`']],
    ['struct<a:int,b:int>', 'struct<b:int,a:int>', false, ['ALTER COLUMN `c`.`b` FIRST']],
  ])('%s becomes %s', (from, to, widens, clauses) => {
    expect(typeChange('c', from, to)).toEqual({ clauses, widens });
  });

  test.each([
    ['bigint', 'int', 'c cannot change from bigint to int'],
    ['varchar(10)', 'varchar(3)', 'c cannot change from varchar(10) to varchar(3)'],
    ['array<int>', 'map<int,int>', 'c cannot change from array<int> to map<int,int>'],
    ['array<varchar(3)>', 'array<string>', 'keeps a length'],
    ['array<struct<a:int,b:int>>', 'array<struct<a:bigint>>', 'the field c.element.b would be removed'],
    ['struct<v:varchar(3)>', 'struct<a:string,v:varchar(3)>', 'lose track of the length in c.v'],
    ['struct<v:char(3)>', 'struct<v:char(3),a:int>', 'lose track of the length in c.v'],
    ['void', 'int', 'c cannot change from void to int'],
  ])('%s cannot become %s', (from, to, why) => {
    expect(typeChange('c', from, to)).toEqual({ impossible: expect.stringContaining(why) });
  });

  test('a column that is known to be a string takes no length', () => {
    expect(typeChange('c', 'string', 'varchar(3)', true)).toHaveProperty('impossible');
  });
});

test('features are those of the types at any depth, whatever the fields are called', () => {
  expect(featuresFor('struct<variant:int,timestamp_ntz:timestamp>')).toEqual({});
  expect(featuresFor('map<timestamp_ntz,struct<a:array<variant>>>')).toEqual({
    'delta.feature.timestampNtz': 'supported',
    'delta.feature.variantType': 'supported',
  });
});

test.each([
  ['a-b', 'map<int,decimal(3,1)>', false],
  ['a b', 'int', true],
  ['a', 'array<struct<`x=y`:int>>', true],
])('the column %s of type %s needs column mapping: %s', (name, type, expected) => {
  expect(needsColumnMapping(name, type)).toBe(expected);
});

test.each([
  ['string', undefined, 'string'],
  ['varchar(3)', undefined, 'varchar(3)'],
  ['string', 'varchar(3)', 'varchar(3)'],
  [
    'struct<b:string,v:array<string>,a:bigint>',
    'struct<a:int,v:array<char(3)>>',
    'struct<b:string,v:array<char(3)>,a:bigint>',
  ],
])('%s, declared as %s, is really %s', (type_text, declared, real) => {
  const type_json = declared && JSON.stringify({ metadata: { __CHAR_VARCHAR_TYPE_STRING: declared } });

  expect(realType({ type_text, type_json })).toBe(real);
});
