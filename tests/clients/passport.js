// A site built on passport-openidconnect. It answers with the seller's `sub` and tokens.
import express from "express";
import session from "express-session";
import passport from "passport";
import OpenIDConnectStrategy from "passport-openidconnect";

const { ISSUER, CLIENT_ID, CLIENT_SECRET, PORT } = process.env;
const REDIRECT_URI = `http://127.0.0.1:${PORT}/callback`;

passport.use(new OpenIDConnectStrategy(
  {
    issuer: ISSUER,
    authorizationURL: `${ISSUER}/identity/o/authorize`,
    tokenURL: `${ISSUER}/identity/o/api/token`,
    clientID: CLIENT_ID,
    clientSecret: CLIENT_SECRET,
    callbackURL: REDIRECT_URI,
  },
  (issuer, profile, context, idToken, access_token, refresh_token, done) =>
    done(null, { sub: profile.id, access_token, refresh_token }),
));

const app = express();
app.use(session({ secret: "for tests only", resave: false, saveUninitialized: false }));
app.get(["/connect", "/callback"], passport.authenticate("openidconnect", { session: false }), (request, response) =>
  response.json(request.user),
);
app.listen(PORT, "127.0.0.1");
