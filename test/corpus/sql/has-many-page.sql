-- { users(limit: 3) { name posts(orderBy: [{ votes: DESC }], limit: 2, offset: 1) { title } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',', coalesce(to_json(p2.c1::text)::text, 'null'),
    '[' || array_to_string(array(
      select coalesce(to_json(p4.c2::text)::text, 'null')
      from (
        select t3."votes" as c0, t3."id" as c1, t3."title" as c2
        from "public"."posts" t3
        where t3."user_id" = p2.c2 and t3."deleted_at" is null
        order by 1 desc nulls last, 2 limit 2 offset 1) p4
      order by p4.c0 desc nulls last, p4.c1 limit 2),
     ',') || ']') as v
  from (select t1."id" as c0, t1."name" as c1, t1."id" as c2 from "public"."users" t1 where t1."deleted_at" is null order by 1 limit 3) p2
  order by p2.c0 limit 3) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4), if(p2.c1 is null, 'null', json_quote(convert(p2.c1 using utf8mb4))), ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(
        concat(cast('' as char(16777216) character set utf8mb4), if(p4.c2 is null, 'null', json_quote(convert(p4.c2 using utf8mb4)))), ',')
       order by if(connection_id(), p4.c0 is null, null), if(connection_id(), p4.c0, null) desc, p4.c1 separator ''),
      ''),
     count(*), ']')
   from (
     select t3.`votes` as c0, t3.`id` as c1, t3.`title` as c2
     from `posts` t3
     where t3.`user_id` = p2.c2 and t3.`deleted_at` is null
     order by t3.`votes` desc, t3.`id` limit 2 offset 1) p4)) as v
from (select t1.`id` as c0, t1.`name` as c1, t1.`id` as c2 from `users` t1 where t1.`deleted_at` is null order by t1.`id` limit 3) p2
order by p2.c0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4), if (p2.c1 is null, 'null', json_quote(convert (p2.c1 using utf8mb4))), ',',
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), if (t3.`title` is null, 'null', json_quote(convert (t3.`title` using utf8mb4)))
        ), ',')
       order by t3.`votes` is null, t3.`votes` desc, t3.`id` separator '' limit 2 offset 1),
      ''),
     least(greatest(count(*) - 1, 0), 2), ']')
   from `posts` t3
   where t3.`user_id` = p2.c2 and t3.`deleted_at` is null)) as v
from (select t1.`id` as c0, t1.`name` as c1, t1.`id` as c2 from `users` t1 where t1.`deleted_at` is null order by t1.`id` limit 3) p2
order by p2.c0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',', json_quote(cast(p2.c1 as text)),
    (
     select '[' || coalesce(group_concat(json_quote(cast(p4.c2 as text)), ',' order by p4.c0 desc nulls last, p4.c1), '') || ']'
     from (
       select t3."votes" as c0, t3."id" as c1, t3."title" as c2
       from "posts" t3
       where (random() & 255 or joinery_tick (t3."id")) and t3."user_id" = p2.c2 and t3."deleted_at" is null
       order by t3."votes" desc nulls last, t3."id" limit 2 offset 1) p4)) as v
  from (
    select t1."id" as c0, t1."name" as c1, t1."id" as c2
    from "users" t1
    where (random() & 255 or joinery_tick (t1."id")) and t1."deleted_at" is null
    order by t1."id" limit 3) p2
  order by p2.c0 limit -1 offset 0) r;
