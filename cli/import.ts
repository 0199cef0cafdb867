import { Command } from 'commander';

export const importCommand = new Command('import')
  .description('Turns exported dashboards, Genie spaces, alerts and table definitions into specs.')
  .argument('<files...>', 'the files to read')
  .enablePositionalOptions()
  .option('--specs <dir>', 'the folder of lakeform.yaml', 'specs')
  .option('--force', 'overwrite files that exist');
