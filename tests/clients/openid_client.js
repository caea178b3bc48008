// A site built on openid-client. It answers with the seller's `sub` and tokens, after refreshing them.
import express from "express";
import session from "express-session";
import * as client from "openid-client";

const { ISSUER, CLIENT_ID, CLIENT_SECRET, PORT } = process.env;
const REDIRECT_URI = `http://127.0.0.1:${PORT}/callback`;
const options = { execute: [client.allowInsecureRequests] }; // The portal under test has no TLS.

const config = await client.discovery(
  new URL(ISSUER), CLIENT_ID, undefined, client.ClientSecretBasic(CLIENT_SECRET), options,
);
client.enableNonRepudiationChecks(config); // It then checks the ID token's signature too.

const app = express();
app.use(session({ secret: "for tests only", resave: false, saveUninitialized: false }));

// The query may add `max_age` and `response_mode` to the authorization request.
app.get("/connect", async (request, response) => {
  const verifier = client.randomPKCECodeVerifier();
  const url = client.buildAuthorizationUrl(config, {
    redirect_uri: REDIRECT_URI,
    scope: "openid reputation",
    code_challenge: await client.calculatePKCECodeChallenge(verifier),
    code_challenge_method: "S256",
  });
  Object.entries(request.query).forEach(([name, value]) => url.searchParams.set(name, value));
  Object.assign(request.session, { verifier, maxAge: request.query.max_age && Number(request.query.max_age) });
  response.redirect(url.href);
});

app.all("/callback", express.text({ type: "*/*" }), async (request, response) => {
  const { method, headers, body, session: { verifier, maxAge } } = request;
  const callback = new Request(new URL(request.url, REDIRECT_URI), { method, headers, body });
  const tokens = await client.authorizationCodeGrant(config, callback, { pkceCodeVerifier: verifier, maxAge });
  const { sub } = await client.fetchUserInfo(config, tokens.access_token, tokens.claims().sub);
  const refreshes = Array.from({ length: 4 }, () => client.refreshTokenGrant(config, tokens.refresh_token));
  const [{ access_token }] = await Promise.all(refreshes);
  request.session.refreshToken = tokens.refresh_token;
  response.json({ sub, access_token, refresh_token: tokens.refresh_token });
});

app.get("/disconnect", async (request, response) => {
  await client.tokenRevocation(config, request.session.refreshToken);
  response.json({});
});

app.listen(PORT, "127.0.0.1");
