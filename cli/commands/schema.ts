import { Command } from 'commander';
import { editorSchema } from '../../authoring/editor/editor-schema';
import { RULES } from '../../governance/rules';
import { write } from '../shared/command';

export const schema = new Command('schema')
  .description('print the JSON Schema of lakeform.yaml and the specs, for editors')
  .option('-o, --output <file>', 'write the schema to a file')
  .action((options: { output?: string }) => write(options, editorSchema(RULES)));
