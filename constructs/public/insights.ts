import {
  alerts,
  type alertSchema,
  dashboards,
  type dashboardSchema,
  destinations,
  type destinationSchema,
  genieSpaces,
  type genieSpaceSchema,
} from '../../compiler';
import type { Construct } from '../terraform/cdktf';
import { type Props, Resource } from './base';

export type DestinationProps = Props<typeof destinationSchema>;

export class Destination extends Resource {
  constructor(scope: Construct, id: string, props: DestinationProps) {
    super(scope, id, destinations, props, 'destination');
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
