import { survey } from './survey.js';

survey().then((outcomes) => console.log(JSON.stringify(outcomes)));
