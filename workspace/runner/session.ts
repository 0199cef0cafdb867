import type { LiveFunction, LiveTable } from '../client/api';
import { type Client, path, UC } from '../client/client';
import { unless } from '../client/errors';
import { execute } from '../client/statements';
import { untilTagsAreKnown } from './new-tags';
import { type Call, textOf } from './plan/step';

/** What every task works with. */
export class Session {
  constructor(
    readonly client: Client,
    readonly warehouseId: string,
    readonly log: (line: string) => void,
  ) {}

  async sql(statement: string): Promise<void> {
    this.log(statement);
    await execute(this.client, this.warehouseId, statement);
  }

  async send(call: Call): Promise<void> {
    this.log(textOf(call));
    await untilTagsAreKnown(this.client, this.log, () => this.client.call(call.method, call.route, call.body));
  }

  findTable(name: string): Promise<LiveTable | undefined> {
    return unless(this.client.get<LiveTable>(path(`${UC}/tables`, name)), 404);
  }

  findFunction(name: string): Promise<LiveFunction | undefined> {
    return unless(this.client.get<LiveFunction>(path(`${UC}/functions`, name)), 404);
  }

  async makeFolder(folder: string): Promise<void> {
    await this.client.call('POST', '/api/2.0/workspace/mkdirs', { path: folder });
  }
}
