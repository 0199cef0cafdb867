import { needsColumnMapping } from '../../formats/sql/types';
import { featuresFor, isFragile, realType, typeChange } from '../../formats/sql/delta-types';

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
    expect(typeChange('c', from, to)).toEqual({ clauses: [], widens: [] });
  });

  test.each([
    ['int', 'bigint', [['c']], ['ALTER COLUMN `c` TYPE bigint']],
    ['varchar(3)', 'varchar(10)', [], ['ALTER COLUMN `c` TYPE varchar(10)']],
    [
      'map<int,array<float>>',
      'map<int,array<double>>',
      [['c', 'value', 'element']],
      ['ALTER COLUMN `c`.`value`.`element` TYPE double'],
    ],
    ['struct<a:int,z:int>', 'struct<a:int,b:date,z:int>', [], ['ADD COLUMN `c`.`b` date AFTER `a`']],
    ['struct<a:int,b:int>', 'struct<b:int,a:int>', [], ['ALTER COLUMN `c`.`b` FIRST']],
  ])('%s becomes %s', (from, to, widens, clauses) => {
    expect(typeChange('c', from, to)).toEqual({ clauses, widens });
  });

  test.each([
    ['bigint', 'int', 'does not turn bigint into int'],
    ['varchar(10)', 'varchar(3)', 'does not turn varchar(10) into varchar(3)'],
    ['array<int>', 'map<int,int>', 'does not turn array<int> into map<int,int>'],
    ['array<varchar(3)>', 'array<string>', 'keeps a length'],
    ['array<struct<a:int,b:int>>', 'array<struct<a:bigint>>', 'the field c.element.b would be removed'],
    ['struct<v:varchar(3)>', 'struct<a:string,v:varchar(3)>', 'lose track of the length in c.v'],
    ['struct<v:char(3)>', 'struct<v:char(3),a:int>', 'lose track of the length in c.v'],
    ['void', 'int', 'does not turn void into int'],
  ])('%s cannot become %s', (from, to, why) => {
    expect(typeChange('c', from, to)).toHaveProperty('impossible', expect.stringContaining(why));
  });

  test('a column that is known to be a string takes no length', () => {
    expect(typeChange('c', 'string', 'varchar(3)', true)).toHaveProperty('impossible');
  });
});

test.each([
  ['varchar(3)', false],
  ['array<array<char(3)>>', false],
  ['struct<varchar:string>', false],
  ['array<struct<a:array<varchar(3)>>>', true],
  ['map<int,char(3)>', true],
])('a column of %s is fragile: %s', (type, expected) => {
  expect(isFragile(type)).toBe(expected);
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
