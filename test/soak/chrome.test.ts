import { testInChrome } from '../gpu/in-chrome.js';

testInChrome({ slow: true });
