import { Command } from 'commander';
import { importFiles } from '../import/files';
import { importWorkspace } from '../import/workspace';

export const importCommand = new Command('import')
  .description('turn exported dashboards, Genie spaces, alerts and table definitions into specs')
  .argument('<files...>', 'the files to read')
  .enablePositionalOptions()
  .option('--specs <dir>', 'the folder of lakeform.yaml', 'specs')
  .option('--force', 'overwrite files that exist')
  .option('--scope <catalog.schema>', 'where tables belong, when their file does not say')
  .option(
    '--var <name=value>',
    'write ${name} for the catalog of this name; may be repeated',
    (value: string, earlier: string[] = []) => [...earlier, value],
  )
  .addCommand(importWorkspace)
  .action(importFiles);
