# For Traefik's file provider. cttm serve is at 127.0.0.1:8080, and the app at 127.0.0.1:8001.
http:
  routers:
    sign-in:
      rule: Host(`avis.localhost`) && PathPrefix(`/_cttm/`)
      # Or the longer rule would win.
      priority: 1000
      middlewares: [name-app, to-sign-in]
      service: cttm
    app:
      # Traefik resolves plain dot segments. These are the others, which an app might resolve.
      rule: Host(`avis.localhost`) && !PathRegexp(`(?i)(/|\\|%2f|%5c)(\.|%2e){1,2}($|/|\\|;|%2f|%5c|%3b)`)
      middlewares: [cors, name-app, discount, hide-credentials]
      service: app

  middlewares:
    name-app:
      headers:
        customRequestHeaders: { X-Cttm-Host: 'avis.localhost:8000', X-Cttm-Uri: '' }
    to-sign-in:
      replacePathRegex: { regex: '^/_cttm/(.*)', replacement: '/tenants/AVIS/app/$1' }
    # The other origins whose pages may call the app, with a token in a header. This answers their preflights.
    cors:
      headers:
        accessControlAllowOriginList: [https://partner.example]
        accessControlAllowMethods: [GET, POST, PUT, PATCH, DELETE]
        accessControlAllowHeaders: [Authorization, Content-Type, X-Auth-Token]
        addVaryHeader: true
    discount:
      forwardAuth:
        address: http://127.0.0.1:8080/tenants/AVIS/auth/discount
        trustForwardHeader: false
        authResponseHeaders: [X-User-Id, X-Roles]
        addAuthCookiesToResponse: [cttm-token.avis, __Host-cttm-token.avis]
    hide-credentials:
      headers:
        customRequestHeaders:
          Authorization: ''
          X-Auth-Token: ''
          # WSGI and CGI would take these for X-User-Id and X-Roles.
          X_User_Id: ''
          X_User-Id: ''
          X-User_Id: ''
          X_Roles: ''

  services:
    cttm:
      loadBalancer:
        passHostHeader: false
        servers: [{ url: 'http://127.0.0.1:8080' }]
    app:
      loadBalancer:
        servers: [{ url: 'http://127.0.0.1:8001' }]
