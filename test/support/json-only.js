// The history tests that do not run on Zod. Each writes plain JSON Schema, sets TypeBox's compiler,
// or asserts what Ajv or Fastify's serializer does, such as keeping an unknown key. `test/zod` has
// what Zod does in their place.
export const JSON_ONLY = new Set([
  // changed.test.js
  'a limit, a required field and a move, each in one annotation',
  'an old partial update resets nothing, and is required to send nothing',
  'changed stacks with the other helpers, and works on plain JSON Schema',
  'defaults meet history',
  "an object's default carries no field of another version",
  'a field that became required needs a value for old clients',
  // documents.test.js
  "each version's document has its own shapes, and no trace of annotations",
  'a shared schema keeps its name, and its second shape gets a suffix',
  "a discriminator follows its field's name",
  'new history in a new version leaves the older documents unchanged',
  "an app's own OpenAPI 3.0 document stays valid",
  // down.test.js
  'down gets what the newest version sends',
  'down gets nullable and untyped values coerced, as they are sent',
  'down gets what an allOf describes, whatever the serializer writes',
  'a renamed field that is converted keeps a Date for its format',
  // examples.test.js
  'an example is converted through a field of several types',
  'an example stays as it is in a union whose branches look alike',
  // helpers.test.js
  'a request is validated as sent, and every preHandler sees the newest',
  'an old partial update resets nothing, and a default is never shared',
  'no request shares an object default with another, at any depth',
  'getters and toJSON are read as the serializer would read them',
  'a field can come and go, two can swap names, and a name is only text',
  'error responses are converted, whether thrown or sent',
  "query strings convert, and an entry's keys and values hold in every version",
  'versions of one shape share a route, and the newest needs no hook',
  // into.test.js
  "a mistake in into is the server's, and a client cannot cause one",
  // lenient.test.js
  'a schema that a hook has edited has no other rules to fall back on',
  // names.test.js
  'a missing field is named as the code names it',
  'a name from another version never reaches the handler, but unknown ones do',
  'a hidden field is never sent, even with additionalProperties',
  'up, down and the handler never see a name of another version',
  'a union that repeats a member hides its names from an open old object',
  'a key called __proto__ stays a key of a record',
  'a field may have been called __proto__',
  // recursion.test.js
  'each value of a recursive payload is looked at a fixed number of times',
  'each level of a recursive response is prepared for down only once',
  // refusals.test.js
  'where the conversion cannot be known, start-up fails and names the field',
  'a shared schema with history must be added before its routes',
  'a rename is refused in one of two schemas that describe a field',
  // validators.test.js
  "what up returns must pass the newer schema, with the app's own validator",
  'a converting route still checks its headers in any letter case',
  'an asynchronous validator for what up returns is a 500',
  'a missing body stays missing',
  "a schema that cannot be compiled for a check is the server's fault",
  "an error about a field that the client left out uses the client's name"
])
