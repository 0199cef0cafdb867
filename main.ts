import { stacksFromSpecs, synthApp } from './index';

synthApp((app) => {
  stacksFromSpecs(app, { specs: 'specs' });
});
