// Loaded into a process that is given other hosts' names. It can then reach them only through the test's own proxy.
const dns = require('node:dns');

const { lookup } = dns;
dns.lookup = (name, options, done) =>
  /^(127\.0\.0\.1|(.+\.)?localhost)$/.test(name)
    ? lookup('127.0.0.1', options, done)
    : process.nextTick(done, new Error(`the test allows no connection to ${name}`));
