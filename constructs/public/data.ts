import {
  catalogs,
  type catalogSchema,
  functions,
  type functionSchema,
  metricViews,
  type metricViewSchema,
  models,
  type modelSchema,
  schemas,
  type schemaSchema,
  tables,
  type tableSchema,
  views,
  type viewSchema,
  volumes,
  type volumeSchema,
} from '../../compiler';
import type { Construct } from '../terraform/cdktf';
import { type Props, Resource } from './base';

export type ModelProps = Props<typeof modelSchema>;

export class Model extends Resource {
  constructor(scope: Construct, id: string, props: ModelProps = {}) {
    super(scope, id, models, props, 'model');
  }
}

export type MetricViewProps = Props<typeof metricViewSchema>;

export class MetricView extends Resource {
  constructor(scope: Construct, id: string, props: MetricViewProps) {
    super(scope, id, metricViews, props, 'view', { isMetric: true });
  }
}

export type CatalogProps = Props<typeof catalogSchema>;
export class Catalog extends Resource {
  constructor(scope: Construct, id: string, props: CatalogProps = {}) {
    super(scope, id, catalogs, props, 'catalog');
  }
}

export type SchemaProps = Props<typeof schemaSchema>;
export class Schema extends Resource {
  constructor(scope: Construct, id: string, props: SchemaProps = {}) {
    super(scope, id, schemas, props, 'schema');
  }
}

export type VolumeProps = Props<typeof volumeSchema>;
export class Volume extends Resource {
  constructor(scope: Construct, id: string, props: VolumeProps = {}) {
    super(scope, id, volumes, props, 'volume');
  }
}

export type TableProps = Props<typeof tableSchema>;
export class Table extends Resource {
  constructor(scope: Construct, id: string, props: TableProps) {
    super(scope, id, tables, props, 'table', {
      flow: props.pipeline === undefined ? undefined : { pipeline: props.pipeline },
    });
  }
}

export type ViewProps = Props<typeof viewSchema>;
export class View extends Resource {
  constructor(scope: Construct, id: string, props: ViewProps) {
    super(scope, id, views, props, 'view');
  }
}

export type SqlFunctionProps = Props<typeof functionSchema>;
export class SqlFunction extends Resource {
  constructor(scope: Construct, id: string, props: SqlFunctionProps) {
    super(scope, id, functions, props, 'function');
  }
}
