import { testInChrome } from './in-chrome.js';

testInChrome({ slow: false });
