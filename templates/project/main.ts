import { stacksFromSpecs, synthApp } from 'lakeform';

// The app that cdktf runs. Add constructs of your own to the stacks that this call returns.
synthApp((app) => {
  stacksFromSpecs(app, { specs: 'specs' });
});
