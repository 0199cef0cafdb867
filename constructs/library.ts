import type { z } from 'zod';
import { alerts, type alertSchema } from '../compiler/kinds/alert';
import { assertions, type assertionSchema } from '../compiler/kinds/assertion';
import { dashboards, type dashboardSchema } from '../compiler/kinds/dashboard';
import { destinations, type destinationSchema } from '../compiler/kinds/destination';
import { functions, type functionSchema } from '../compiler/kinds/function';
import { genieSpaces, type genieSpaceSchema } from '../compiler/kinds/genie-space';
import { grants, type grantSchema } from '../compiler/kinds/grant';
import type { layerSchema } from '../compiler/kinds/layer';
import {
  catalogs,
  type catalogSchema,
  type schemaSchema,
  schemas,
  volumes,
  type volumeSchema,
} from '../compiler/kinds/namespace';
import { columnMasks, type columnMaskSchema, rowFilters, type rowFilterSchema } from '../compiler/kinds/policy';
import { groups, type groupSchema, servicePrincipals, type servicePrincipalSchema } from '../compiler/kinds/principal';
import { tables, type tableSchema } from '../compiler/kinds/table';
import { views, type viewSchema } from '../compiler/kinds/view';
import type { waiverSchema } from '../compiler/kinds/waiver';
import { warehouses, type warehouseSchema } from '../compiler/kinds/warehouse';
import { Construct } from './cdktf';
import { Declared, type Props, Resource } from './declared';
import { Registry } from './registry';

/** The typed constructs. Their props are the keys of a spec, and they get the same checks. */

export interface SettingsProps {
  /** The project's name. Genie spaces are found by it, so keep it. Default: `lakeform`. */
  name?: string;
  /** Default: the stack's id. */
  environment?: string;
  /** Runs SQL, alerts, dashboards and Genie. Default: the only one. */
  warehouse?: string;
  folder?: string;
  /** Default: true. */
  protect?: boolean;
  drop?: string[];
  layers?: Record<string, z.input<typeof layerSchema>>;
  roles?: Record<string, string[]>;
  routes?: Record<string, string[]>;
  /** A level, or a map of level and options, by rule id. */
  rules?: Record<string, string | object>;
  sensitive_tags?: string[];
  waivers?: z.input<typeof waiverSchema>[];
}

/** What `lakeform.yaml` holds, for a stack of the user's own. At most one in a stack. */
export class Settings extends Construct {
  constructor(scope: Construct, id: string, { drop, layers, roles, routes, waivers, ...settings }: SettingsProps) {
    super(scope, id);
    Registry.of(this).configure(this, settings);
    Registry.of(this).declare(this, { drop, layers, roles, routes, waivers });
  }
}

export type GroupProps = Props<typeof groupSchema>;
export class Group extends Declared {
  constructor(scope: Construct, id: string, props: GroupProps = {}) {
    super(scope, id, groups, props);
  }
}

export type ServicePrincipalProps = Props<typeof servicePrincipalSchema>;
export class ServicePrincipal extends Declared {
  constructor(scope: Construct, id: string, props: ServicePrincipalProps) {
    super(scope, id, servicePrincipals, props);
  }
}

export type WarehouseProps = Props<typeof warehouseSchema>;
export class Warehouse extends Resource {
  constructor(scope: Construct, id: string, props: WarehouseProps = {}) {
    super(scope, id, warehouses, props, 'warehouse');
  }
}

export type DestinationProps = Props<typeof destinationSchema>;
export class Destination extends Resource {
  constructor(scope: Construct, id: string, props: DestinationProps) {
    super(scope, id, destinations, props, 'destination');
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

export type RowFilterProps = Props<typeof rowFilterSchema>;
export class RowFilter extends Resource {
  constructor(scope: Construct, id: string, props: RowFilterProps) {
    super(scope, id, rowFilters, props, 'function');
  }
}

export type ColumnMaskProps = Props<typeof columnMaskSchema>;
export class ColumnMask extends Resource {
  constructor(scope: Construct, id: string, props: ColumnMaskProps) {
    super(scope, id, columnMasks, props, 'function');
  }
}

export type AlertProps = Props<typeof alertSchema>;
export class Alert extends Resource {
  constructor(scope: Construct, id: string, props: AlertProps) {
    super(scope, id, alerts, props, 'alert');
  }
}

export type DashboardProps = Props<typeof dashboardSchema>;
export class Dashboard extends Resource {
  constructor(scope: Construct, id: string, props: DashboardProps) {
    super(scope, id, dashboards, props, 'dashboard');
  }
}

export type GenieSpaceProps = Props<typeof genieSpaceSchema>;
export class GenieSpace extends Resource {
  constructor(scope: Construct, id: string, props: GenieSpaceProps) {
    super(scope, id, genieSpaces, props, 'Genie space');
  }
}

export type GrantProps = z.input<typeof grantSchema>;
export class Grant extends Construct {
  constructor(scope: Construct, id: string, props: GrantProps) {
    super(scope, id);
    Registry.of(this).declare(this, { [grants.key]: [props] });
  }
}

export type AssertionProps = z.input<typeof assertionSchema>;
export class Assertion extends Construct {
  constructor(scope: Construct, id: string, props: AssertionProps) {
    super(scope, id);
    Registry.of(this).declare(this, { [assertions.key]: [props] });
  }
}
