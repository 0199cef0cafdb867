import path from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { synthSpecs } from '../../constructs/terraform/write-folder';
import { command, type CommonOptions } from '../shared/command';

interface Options extends CommonOptions {
  out: string;
}

export const synth = command('synth', 'write the Terraform of each environment')
  .option('--out <dir>', 'where the stacks go', 'cdktf.out')
  .action((options: Options) => {
    // Most of what a synth makes lives to its end, and V8 would copy it at each small step by which its heap grows.
    setFlagsFromString('--semi-space-growth-factor=16');
    for (const name of synthSpecs(options.out, options)) {
      console.error(`wrote ${path.join(options.out, 'stacks', name, 'cdk.tf.json')}`);
    }
  });
