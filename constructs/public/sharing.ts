import {
  providers,
  type providerSchema,
  recipients,
  type recipientSchema,
  shares,
  type shareSchema,
} from '../../compiler';
import type { Construct } from '../terraform/cdktf';
import { type Props, Resource } from './base';

export type ShareProps = Props<typeof shareSchema>;

export class Share extends Resource {
  constructor(scope: Construct, id: string, props: ShareProps) {
    super(scope, id, shares, props, 'share');
  }
}

export type RecipientProps = Props<typeof recipientSchema>;

export class Recipient extends Resource {
  constructor(scope: Construct, id: string, props: RecipientProps = {}) {
    super(scope, id, recipients, props, 'recipient');
  }
}

export type SharingProviderProps = Props<typeof providerSchema>;

export class SharingProvider extends Resource {
  constructor(scope: Construct, id: string, props: SharingProviderProps) {
    super(scope, id, providers, props, 'provider');
  }
}
