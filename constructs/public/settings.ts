import type { z } from 'zod';
import type { layerSchema, waiverSchema } from '../../compiler';
import { Construct } from '../terraform/cdktf';
import { StackContents } from './stack-contents';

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
    StackContents.of(this).configure(this, settings);
    StackContents.of(this).declare(this, { drop, layers, roles, routes, waivers });
  }
}
