import path from 'node:path';
import { command, type CommonOptions } from './command';

interface Options extends CommonOptions {
  out: string;
}

export const synth = command('synth', 'write the Terraform of each environment')
  .option('--out <dir>', 'where the stacks go', 'cdktf.out')
  .action(async (options: Options) => {
    // Only this command needs cdktf, which is slow to load.
    const { synthSpecs } = await import('../constructs/stack.js');
    for (const name of synthSpecs(options.out, options)) {
      console.error(`wrote ${path.join(options.out, 'stacks', name, 'cdk.tf.json')}`);
    }
  });
