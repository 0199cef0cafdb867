import path from 'node:path';
import { synthSpecs } from '../../constructs/terraform/write-folder';
import { command, type CommonOptions } from '../shared/command';

interface Options extends CommonOptions {
  out: string;
}

export const synth = command('synth', 'write the Terraform of each environment')
  .option('--out <dir>', 'where the stacks go', 'cdktf.out')
  .action((options: Options) => {
    for (const name of synthSpecs(options.out, options)) {
      console.error(`wrote ${path.join(options.out, 'stacks', name, 'cdk.tf.json')}`);
    }
  });
