import { tuneProcessForParser } from '../../compiler/sql/parser';
import { cleanUp } from './cleanup';

tuneProcessForParser();
afterAll(cleanUp);
