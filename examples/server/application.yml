partwise:
  data-dir: /var/lib/partwise
  public-url: https://files.example.org
  admin.password: "choose a long password"
  mail.from: files@example.org

# Takes each client's IP address from the proxy's headers.
server.forward-headers-strategy: native

spring.mail:
  host: smtp.example.org
  port: 587
  username: files@example.org
  password: "the mailbox's password"
  properties.mail.smtp.starttls: {enable: true, required: true}
